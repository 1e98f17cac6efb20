"""What can be read from a program and its indices. Nothing here depends on a name."""
