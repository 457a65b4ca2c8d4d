"""Software validation (ISO/IEC 17025 7.11): known answers, computed again on this copy."""
