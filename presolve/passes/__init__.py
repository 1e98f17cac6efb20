"""The reductions. Each reads a view of the program and yields proposals, which the core applies."""
