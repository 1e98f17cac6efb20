"""The benchmark of textbook models: the hybrid form beside HiGHS, SCIP and CP-SAT on the full form."""
