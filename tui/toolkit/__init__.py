"""Canvas, editor, grid, list, form and dialogs. They know nothing of calibration."""
