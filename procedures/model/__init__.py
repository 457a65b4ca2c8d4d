"""The parts of a plan: cells, standards, steps, results and timing."""
