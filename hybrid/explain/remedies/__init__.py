"""Finds small changes to the facts or the settings after which there is a plan."""
