"""Why there is no plan, why a variable is gone, what the reduction did, and what a change does."""
