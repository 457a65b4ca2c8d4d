"""From a job's values to its results and findings."""
