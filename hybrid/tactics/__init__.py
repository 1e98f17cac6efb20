"""Model-free pieces from which strategies are made. Private: they may change between releases."""
