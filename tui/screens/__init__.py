"""The app's screens. Each takes keys and draws itself; none knows Textual."""
