"""The screens for a lab's registers, exchange and maintenance."""
