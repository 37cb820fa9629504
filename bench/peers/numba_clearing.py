"""clearing.dur in Numba, path by path.

The turns run over only the banks that have failed. When those settle, the others are looked at again.
NumPy makes the shocks, since its normal draws and its exponential are faster than Numba's.
"""

import numpy as np
import pandas as pd

from jit import MATRIX, NUMBER, VECTOR, kernel
from network import PATHS, RHO, TOLERANCE, VOLATILITY, shares

CHUNK = 1000


@kernel(MATRIX, NUMBER, VECTOR, MATRIX, VECTOR, VECTOR)
def losses(
    severity: np.ndarray,
    tolerance: float,
    owed: np.ndarray,
    share: np.ndarray,
    capital: np.ndarray,
    typical_loss: np.ndarray,
) -> np.ndarray:
    banks, loss = len(owed), np.empty(len(severity))
    gap, short, failed = np.empty(banks), np.empty(banks), np.empty(banks, np.uintp)
    claims, standing = share.T.copy(), np.empty(banks, np.bool_)
    for path in range(len(severity)):
        for bank in range(banks):
            gap[bank], standing[bank] = typical_loss[bank] * severity[path, bank] - capital[bank], True
        count = 0
        while True:
            known = count
            for bank in range(banks):
                if standing[bank]:
                    lacking = gap[bank]
                    for debtor in range(known):
                        lacking += short[debtor] * claims[bank, failed[debtor]]
                    if lacking > 0:
                        failed[count], short[count], standing[bank] = bank, min(lacking, owed[bank]), False
                        count += 1
            if count == known:
                break
            change, before = 1.0, 1e300
            while change > max(tolerance * (1 - change / before), 4e-16):
                change, before = 0.0, change
                for at in range(count):
                    creditor = failed[at]
                    lacking, most = gap[creditor], owed[creditor]
                    for debtor in range(count):
                        lacking += short[debtor] * claims[creditor, failed[debtor]]
                    unpaid = min(lacking, most)
                    change = max(change, (unpaid - short[at]) / max(most - unpaid, 1e-3 * most))
                    short[at] = unpaid
        loss[path] = short[:count].sum()
    return loss


def clearing(banks: pd.DataFrame, debts: pd.DataFrame) -> float:
    rng = np.random.Generator(np.random.SFC64(1))
    economy = np.sqrt(RHO) * VOLATILITY * rng.standard_normal((PATHS, 1))
    loss, work, network = np.empty(PATHS), np.empty((CHUNK, len(banks))), shares(banks, debts)
    for first in range(0, PATHS, CHUNK):
        rng.standard_normal(out=work)
        work *= np.sqrt(1 - RHO) * VOLATILITY
        work += economy[first : first + CHUNK]
        loss[first : first + CHUNK] = losses(np.exp(work, out=work), TOLERANCE, *network)
    return float(np.quantile(loss, 0.99))
