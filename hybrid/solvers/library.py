"""python-mip, loaded so that the OpenBLAS inside CBC has one thread.

Otherwise every fork starts a new pool, whose threads spin on the core that another method or run needs.
"""

import os

import numpy  # noqa: F401  (first, so that its own OpenBLAS keeps the user's threads)

__all__ = ["mip"]

_THREADS = "OPENBLAS_NUM_THREADS"
_chosen = _THREADS in os.environ
os.environ.setdefault(_THREADS, "1")
try:
    import mip
    import mip.cbc
finally:
    if not _chosen:
        del os.environ[_THREADS]

# cffi holds a lock while it looks a function up. A model that is collected just then would wait for that
# lock for ever, to look up its destructor; so that is done first.
mip.cbc.cbclib.Cbc_deleteModel  # noqa: B018
