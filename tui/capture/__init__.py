"""Readings from instruments: who is connected, and the series that run by themselves."""
