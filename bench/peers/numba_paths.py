"""paths.dur in Numba, with the innermost loops over a chunk of paths.

NumPy supplies the normal draws and the exponential, since its own are faster than Numba's.
"""

import numpy as np
import pandas as pd

from jit import MATRIX, VECTOR, kernel

PATHS, CHUNK, QUARTERS, FACTORS, SECTORS = 1_000_000, 2000, 12, 4, 10


@kernel(MATRIX, MATRIX, MATRIX, MATRIX, MATRIX)
def advance(x: np.ndarray, z: np.ndarray, lag: np.ndarray, impact: np.ndarray, moved: np.ndarray) -> None:
    for factor in range(FACTORS):
        for i in range(CHUNK):
            total = 0.0
            for source in range(FACTORS):
                total += lag[factor, source] * x[source, i] + impact[factor, source] * z[source, i]
            moved[factor, i] = total


@kernel(MATRIX, MATRIX, VECTOR, MATRIX)
def score(x: np.ndarray, loading: np.ndarray, intercept: np.ndarray, safety: np.ndarray) -> None:
    for sector in range(SECTORS):
        for i in range(CHUNK):
            total = intercept[sector]
            for factor in range(FACTORS):
                total += loading[sector, factor] * x[factor, i]
            safety[sector, i] = -total


@kernel(MATRIX, VECTOR, VECTOR)
def add_losses(odds: np.ndarray, exposure: np.ndarray, loss: np.ndarray) -> None:
    for sector in range(SECTORS):
        for i in range(CHUNK):
            loss[i] += exposure[sector] / (1 + odds[sector, i])


def paths(sectors: pd.DataFrame, loadings: pd.DataFrame, dynamics: pd.DataFrame) -> float:
    rng = np.random.Generator(np.random.SFC64(1))
    columns = (dynamics.lag, dynamics.impact, loadings.loading)
    lag, impact, loading = (column.to_numpy().reshape(-1, FACTORS) for column in columns)
    intercept, exposure = sectors.intercept.to_numpy(), sectors.exposure.to_numpy()
    losses, work = np.zeros((PATHS // CHUNK, CHUNK)), np.empty((SECTORS, CHUNK))
    x, moved, z = np.empty((3, FACTORS, CHUNK))
    for loss in losses:
        x[:] = 0
        for _ in range(QUARTERS):
            advance(x, rng.standard_normal(out=z), lag, impact, moved)
            x, moved = moved, x
            score(x, loading, intercept, work)
            add_losses(np.exp(work, out=work), exposure, loss)
    return float(np.quantile(losses, 0.999))
