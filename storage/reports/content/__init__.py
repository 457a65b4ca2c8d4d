"""What a record or a certificate says, whatever its format."""
