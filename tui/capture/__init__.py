"""What goes on behind the screens: open jobs, connected instruments and running series."""
