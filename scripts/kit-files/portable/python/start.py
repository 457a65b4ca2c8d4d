"""The portable kit's entry point."""

from tui.main import main

# Windows starts a worker process by importing this file again.
if __name__ == "__main__":
    main()
