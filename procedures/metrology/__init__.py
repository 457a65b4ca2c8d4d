"""Reading numbers, rounding, statistics and uncertainty budgets."""
