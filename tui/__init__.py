"""The commands and the app. Private."""
