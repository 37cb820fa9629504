"""The matrices and the opening book of migration.dur, for its twins."""

import numpy as np
import pandas as pd

RATINGS = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D"]


def matrices(transitions: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The chances of each move, and what a factor of one adds to them before the floor at zero."""
    chance, sd = (transitions[name].to_numpy().reshape(len(RATINGS), -1) for name in ("chance", "sd"))
    downgrades = np.triu(sd, 1)
    return chance, downgrades - np.diag(downgrades.sum(axis=1))


def opening(loans: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each loan's bank and rating as numbers, its loss in a default, and its sensitivity to the cycle."""
    banks = loans.bank.cat.codes.to_numpy(np.intp)
    grades = loans.grade.cat.set_categories(RATINGS).cat.codes.to_numpy(np.intp)
    return banks, grades, loans.ead.to_numpy() * loans.lgd.to_numpy(), loans.sensitivity.to_numpy()
