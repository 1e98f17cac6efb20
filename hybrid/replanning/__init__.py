"""Models with rows of their own, and runs that begin from, keep or stay near an earlier plan."""
