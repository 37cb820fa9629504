"""clearing.dur in NumPy. A turn is one matrix product over a cache-sized chunk of paths.

Settled paths leave, and those that are left are pooled into full chunks again.
"""

import numpy as np
import pandas as pd

from network import PATHS, RHO, TOLERANCE, VOLATILITY, shares

CHUNK = 500
# The test of convergence costs more than a turn, so it is made only after this many.
TURNS = 6


def clearing(banks: pd.DataFrame, debts: pd.DataFrame) -> float:
    rng = np.random.Generator(np.random.SFC64(1))
    owed, share, capital, typical_loss = shares(banks, debts)
    economy = np.sqrt(RHO) * VOLATILITY * rng.standard_normal((PATHS, 1))
    loss, work, ones = np.zeros(PATHS), np.empty((CHUNK, len(owed))), np.ones(len(owed))
    # Whole arrays, since NumPy broadcasts slowly over short rows.
    capital, typical_loss, owed = (np.tile(row, (2 * CHUNK, 1)) for row in (capital, typical_loss, owed))
    least, zero = 1e-3 * owed, np.zeros_like(owed)
    # For each path in the pool: its number, what each bank would lack if all others paid, and what it fails to pay.
    rows, gap, short, before = np.empty(0, np.intp), work[:0], work[:0], np.empty(0)
    for first in range(0, PATHS, CHUNK):
        rng.standard_normal(out=work)
        work *= np.sqrt(1 - RHO) * VOLATILITY
        work += economy[first : first + CHUNK]
        np.exp(work, out=work)
        work *= typical_loss[:CHUNK]
        work -= capital[:CHUNK]
        opening = np.minimum(np.maximum(work, zero[:CHUNK]), owed[:CHUNK])
        hit = np.flatnonzero(opening @ ones)
        rows, before = np.concatenate([rows, first + hit]), np.concatenate([before, np.full(len(hit), np.inf)])
        gap, short = np.concatenate([gap, work[hit]]), np.concatenate([short, opening[hit]])
        while (size := len(rows)) > (CHUNK // 2 if first + CHUNK < PATHS else 0):
            last = np.empty_like(short)
            for _ in range(TURNS):
                last, short = short, np.matmul(short, share, out=last)
                short += gap
                np.minimum(np.maximum(short, zero[:size], out=short), owed[:size], out=short)
            change = ((short - last) / np.maximum(owed[:size] - short, least[:size])).max(axis=1)
            going = change > np.maximum(TOLERANCE * (1 - (change / before) ** (1 / TURNS)), 4e-16)
            loss[rows] = short @ ones
            rows, gap, short, before = rows[going], gap[going], short[going], change[going]
    return float(np.quantile(loss, 0.99))
