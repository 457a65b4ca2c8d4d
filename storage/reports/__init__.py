"""Records, certificates and lists, in every format."""
