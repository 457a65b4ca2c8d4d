"""Rounding, statistics, uncertainty budgets and the type S function."""
