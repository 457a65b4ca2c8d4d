"""Where jobs are kept and how they leave. Private."""
