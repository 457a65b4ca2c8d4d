"""Ready-made steps and standards from which specifications are put together."""
