"""The Typer commands. `root` loads only the module of the command that is run."""
