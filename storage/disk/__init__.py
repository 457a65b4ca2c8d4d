"""Files that survive a crash: whole-file writes, TinyDB, locks, archives and registers."""
