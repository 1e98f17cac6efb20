"""The fact databases that a load makes and adds to."""
