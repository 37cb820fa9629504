"""migration.dur in NumPy, which never forms a loan's matrix.

Before its floor the matrix is `chance + factor * slope`, so two shared matrices move a whole chunk of loans through
BLAS. Only the cells that reach the floor for some loan in the quarter are then worked out, loan by loan.
"""

import numpy as np
import pandas as pd

from transitions import matrices, opening

CHUNK = 2048


def migration(loans: pd.DataFrame, cycle: pd.DataFrame, transitions: pd.DataFrame) -> float:
    chance, slope = matrices(transitions)
    banks, grades, at_risk, sensitivity = opening(loans)
    size = len(chance)
    lowest, highest, unit = sensitivity.min(), sensitivity.max(), np.eye(size)
    quarters = []
    for stress in cycle.stress:
        start, end = np.nonzero(np.minimum(chance + lowest * stress * slope, chance + highest * stress * slope) < 0)
        deficit = -np.column_stack([chance[start, end], stress * slope[start, end]])
        quarters.append((start, deficit, unit[:, start], np.hstack([chance.T, stress * slope.T, unit[:, end]])))
    el = np.zeros((20, len(quarters)))
    for first in range(0, len(loans), CHUNK):
        rows = slice(first, first + CHUNK)
        own = sensitivity[rows]
        line = np.vstack([np.ones(len(own)), own])
        # The rows hold the holdings, the same times the sensitivity, and the flows that the floor adds.
        now, then = np.empty((2, size * (size + 2), len(own)))
        now[:size] = (grades[rows] == np.arange(size)[:, None]) * at_risk[rows]
        defaulted = np.bincount(banks[rows], now[size - 1], 20)
        for t, (start, deficit, by_row, move) in enumerate(quarters):
            held, used = now[:size], now[: move.shape[1]]
            if len(start) > 0:
                lift = np.matmul(deficit, line, out=used[2 * size :])
                np.maximum(lift, 0, out=lift)
                held /= by_row @ lift + 1
                lift *= held[start]
            np.multiply(held, own, out=now[size : 2 * size])
            np.matmul(move, used, out=then[:size])
            now, then = then, now
            before, defaulted = defaulted, np.bincount(banks[rows], now[size - 1], 20)
            el[:, t] += defaulted - before
    return float(el.sum())
