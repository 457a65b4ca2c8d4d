"""What a calibration is. Pure: no files, ports, clock or screen.

`procedures.api` is the one public module. Everything else is private.
"""
