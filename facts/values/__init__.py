"""One cell, or one column, from the way it was written to its value."""
