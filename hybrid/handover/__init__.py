"""Hands the program to other tools: as a file, as a python-mip model, or as the rules that shape it."""
