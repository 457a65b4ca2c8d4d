"""Screens and dialogs. Each takes keys and draws itself; none knows Textual."""
