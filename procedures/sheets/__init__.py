"""Job sheets: a job's values as one JSON object."""
