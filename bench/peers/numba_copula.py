"""copula.dur in Numba: a draw for each obligor on each path, compared and summed at once.

The loop carries on NumPy's SFC64 stream itself, since a call to the generator costs several times the rest.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from jit import INDICES, MATRIX, VECTOR, WORDS, kernel


@kernel(WORDS, MATRIX, INDICES, VECTOR)
def losses(state: np.ndarray, conditional: np.ndarray, rating: np.ndarray, size: np.ndarray) -> np.ndarray:
    a, b, c, counter = state
    loss = np.empty(len(conditional))
    for path in range(len(loss)):
        total, bound = 0.0, (conditional[path] * 2.0**64).astype(np.uint64)
        for obligor in range(len(size)):
            bits = a + b + counter
            a, b = b ^ (b >> np.uint64(11)), c + (c << np.uint64(3))
            c, counter = ((c << np.uint64(24)) | (c >> np.uint64(40))) + bits, counter + np.uint64(1)
            total += size[obligor] * (bits < bound[np.uintp(rating[obligor])])
        loss[path] = total
    return loss


def copula(obligors: pd.DataFrame, ratings: pd.DataFrame) -> float:
    rng = np.random.Generator(np.random.SFC64(1))
    economy = rng.standard_normal(100_000)[:, None]
    conditional = ndtr((ndtri(ratings.pd.to_numpy()) - np.sqrt(0.2) * economy) / np.sqrt(0.8))
    state, rating = rng.bit_generator.state["state"]["state"], obligors.rating.cat.codes.to_numpy(np.intp)
    return float(np.quantile(losses(state, conditional, rating, obligors.loss.to_numpy()), 0.99))
