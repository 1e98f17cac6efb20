"""Model-free pieces from which strategies are made."""
