"""Review, signatures, returns and revisions."""
