"""The raw record and the certificate. Nothing is imported here, because fpdf is slow to load."""
