"""Writes the synthetic inputs of clearing.dur and migration.dur; ../peer.py writes those of the other programs.

    inputs.py data DIR
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from transitions import RATINGS

BANKS = 50
LOANS = 100_000
QUARTERS = [f"{year}Q{quarter}" for year in range(2026, 2031) for quarter in (1, 2, 3, 4)]


def save(file: Path, **columns: object) -> None:
    pd.DataFrame(columns).to_csv(file, index=False)


def write_network(folder: Path, rng: np.random.Generator) -> None:
    """Banks of unequal size. Each has capital of 4% to 9% of its loans, and owes the others 20% of them."""
    names = [f"b{number:02}" for number in range(BANKS)]
    loans = rng.lognormal(5, 1, BANKS).round(2)
    linked = (rng.random((BANKS, BANKS)) < 0.3) & ~np.eye(BANKS, dtype=bool)
    weights = linked * loans * rng.lognormal(0, 0.5, (BANKS, BANKS))
    debts = (0.2 * loans[:, None] * weights / weights.sum(axis=1, keepdims=True)).round(3)
    capital = loans * rng.uniform(0.04, 0.09, BANKS)
    deposits = (loans + debts.sum(axis=0) - debts.sum(axis=1) - capital).round(2)
    loss_rate = rng.uniform(0.02, 0.035, BANKS).round(4)
    save(folder / "banks.csv", bank=names, loans=loans, deposits=deposits, loss_rate=loss_rate)
    save(folder / "debts.csv", bank=np.repeat(names, BANKS), creditor=names * BANKS, amount=debts.ravel())


def write_ratings(folder: Path, rng: np.random.Generator) -> None:
    """A quarterly matrix whose moves grow rarer with distance, and a cycle that takes some chances down to zero."""
    size = len(RATINGS)
    start, end = np.indices((size, size))
    chance = (np.where(end > start, 0.015 + 0.004 * start, 0.012) * 0.25 ** (abs(end - start) - 1.0)).round(6)
    chance[-1] = 0
    np.fill_diagonal(chance, 0)
    np.fill_diagonal(chance, (1 - chance.sum(axis=1)).round(6))
    sd = (chance * (end > start) * (0.3 + 0.1 * (end - start))).round(7)
    labels = {"rating": np.repeat(RATINGS, size), "to": RATINGS * size}
    save(folder / "transitions.csv", **labels, chance=chance.ravel(), sd=sd.ravel())
    stress = np.interp(range(len(QUARTERS)), [0, 5, 12, 16, 19], [0.3, 3, 0, -1.2, -0.4]).round(3)
    save(folder / "cycle.csv", t=QUARTERS, stress=stress)
    save(
        folder / "rated-loans.csv",
        bank=[f"b{number:02}" for number in rng.integers(0, 20, LOANS)],
        grade=rng.choice(RATINGS[:-1], LOANS, p=[0.02, 0.06, 0.17, 0.3, 0.25, 0.15, 0.05]),
        ead=rng.lognormal(12, 1, LOANS).round(2),
        lgd=rng.uniform(0.2, 0.7, LOANS).round(3),
        sensitivity=rng.uniform(0.4, 1.6, LOANS).round(4),
    )


if __name__ == "__main__":
    target = Path(sys.argv[2])
    target.mkdir(parents=True, exist_ok=True)
    write_network(target, np.random.default_rng(7))
    write_ratings(target, np.random.default_rng(7))
