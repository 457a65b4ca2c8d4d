"""Plain lists as CSV or xlsx: the ledger, due dates and results."""
