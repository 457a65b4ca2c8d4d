"""One module for each protocol. A driver only reads: it sets no setpoint, zero or stored value."""
