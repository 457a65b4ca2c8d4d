"""What a lab keeps beside its jobs: staff, standards, settings and earlier results."""
