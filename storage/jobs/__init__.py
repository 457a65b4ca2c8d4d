"""A job, its file, and the rules for entering and changing its values."""
