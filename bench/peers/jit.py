"""How the Numba twins are compiled: at the import, for one thread, with fast maths and no checks."""

from collections.abc import Callable

import numba
import numpy as np

INDICES = numba.intp[::1]
NUMBER = numba.float64
VECTOR = numba.float64[::1]
MATRIX = numba.float64[:, ::1]
WORDS = numba.uint64[::1]


def kernel(*arguments: numba.types.Type) -> Callable[[Callable], Callable]:
    return numba.njit(arguments, fastmath=True, error_model="numpy", cache=True)


# The first call of any kernel finishes loading Numba, which is no part of a workload.
@kernel(VECTOR)
def warm_up(values: np.ndarray) -> None:
    values[0] = 0


warm_up(np.empty(1))
