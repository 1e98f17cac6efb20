"""Makes the runs of a suite, on this machine or on a cluster."""
