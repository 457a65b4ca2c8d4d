"""Where readings come from: instruments, their simulators and logger files. Private."""
