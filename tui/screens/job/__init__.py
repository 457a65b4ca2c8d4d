"""The screen of one job, and its pages."""
