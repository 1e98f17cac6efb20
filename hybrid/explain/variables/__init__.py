"""What became of one variable, and why."""
