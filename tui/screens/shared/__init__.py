"""Dialogs that both job screens and lab screens use."""
