"""Work on a whole workspace: checks, backups and the sample lab."""
