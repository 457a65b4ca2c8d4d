"""What every layer uses: bilingual text, errors, numbers, units and kinds of value."""
