"""migration.dur in Numba, loan by loan. It forms one row of a loan's matrix at a time."""

import numpy as np
import pandas as pd

from jit import INDICES, MATRIX, VECTOR, kernel
from transitions import matrices, opening

SIZE = 8


@kernel(INDICES, INDICES, VECTOR, VECTOR, VECTOR, MATRIX, MATRIX)
def by_bank(
    banks: np.ndarray,
    grades: np.ndarray,
    at_risk: np.ndarray,
    sensitivity: np.ndarray,
    stress: np.ndarray,
    chance: np.ndarray,
    slope: np.ndarray,
) -> np.ndarray:
    el, upgrades = np.zeros((20, len(stress))), np.tril(chance, -1).sum(axis=1)
    held, moved, row = np.empty(SIZE), np.empty(SIZE), np.empty(SIZE)
    for loan in range(len(banks)):
        held[:] = 0
        held[grades[loan]] = at_risk[loan]
        for t in range(len(stress)):
            factor = sensitivity[loan] * stress[t]
            moved[:] = 0
            # Nothing leaves default, so the last of `moved` is the quarter's new loss.
            for start in range(SIZE - 1):
                total = upgrades[start]
                for end in range(SIZE):
                    row[end] = chance[start, end]
                    if end >= start:
                        row[end] = max(row[end] + factor * slope[start, end], 0.0)
                        total += row[end]
                weight = held[start] / total
                for end in range(SIZE):
                    moved[end] += weight * row[end]
            el[banks[loan], t] += moved[SIZE - 1]
            for end in range(SIZE):
                held[end] = moved[end]
    return el


def migration(loans: pd.DataFrame, cycle: pd.DataFrame, transitions: pd.DataFrame) -> float:
    return float(by_bank(*opening(loans), cycle.stress.to_numpy(), *matrices(transitions)).sum())
