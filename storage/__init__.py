"""Keeping jobs and registers, and exporting and exchanging them. Private."""
