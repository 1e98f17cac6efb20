"""The C interface of Clp, the LP solver inside CBC. Importing this loads CBC."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import cffi
import numpy as np
from scipy.sparse import csc_array, csr_array

from ...presolve.program import Floats
from .library import mip

ffi = cffi.FFI()
ffi.cdef("""
    void *Clp_newModel(void);
    void Clp_deleteModel(void *), Clp_setLogLevel(void *, int);
    void Clp_setDualTolerance(void *, double), Clp_setPrimalTolerance(void *, double);
    void Clp_setDualObjectiveLimit(void *, double), Clp_setMaximumIterations(void *, int);
    void Clp_loadProblem(void *, int, int, int *, int *, double *,
                         double *, double *, double *, double *, double *);
    void Clp_addRows(void *, int, double *, double *, int *, int *, double *);
    void Clp_addColumns(void *, int, double *, double *, double *, int *, int *, double *);
    void Clp_deleteRows(void *, int, int *), Clp_deleteColumns(void *, int, int *);
    void Clp_chgColumnLower(void *, double *), Clp_chgColumnUpper(void *, double *);
    void Clp_chgRowLower(void *, double *), Clp_chgRowUpper(void *, double *);
    void Clp_copyinStatus(void *, char *), Clp_freeRay(void *, double *);
    int Clp_dual(void *, int), Clp_primal(void *, int), Clp_status(void *), Clp_numberIterations(void *);
    double Clp_objectiveValue(void *);
    double *Clp_getColSolution(void *), *Clp_getRowPrice(void *), *Clp_infeasibilityRay(void *);
    char *Clp_statusArray(void *);
""")
HUGE = 1e300


def _find_clp() -> Any:
    """Where a library does not give the symbols of those that it needs, Clp's own file lies beside CBC's."""
    for path in Path(mip.cbc.libfile), *sorted(Path(mip.cbc.libfile).parent.glob("*Clp[.-]*")):
        try:
            found: Any = ffi.dlopen(str(path))
            found.Clp_newModel  # noqa: B018
        except (AttributeError, OSError):
            continue
        return found
    return None


library = _find_clp()


def doubles(values: Any) -> Any:
    return ffi.from_buffer("double[]", np.minimum(np.maximum(values, -HUGE), HUGE, dtype=float))


def ints(values: Any) -> Any:
    return ffi.from_buffer("int[]", np.ascontiguousarray(values, np.int32))


def parts(matrix: csr_array | csc_array) -> tuple[Any, ...]:
    return ints(matrix.indptr), ints(matrix.indices), doubles(matrix.data)


def read(pointer: Any, count: int) -> Floats:
    return np.frombuffer(ffi.buffer(pointer, 8 * count), float).copy() if count else np.zeros(0)


# cffi parses a C type when it first meets its text, which every forked run would do again.
for _type in "double[]", "int[]":
    ffi.typeof(_type)
