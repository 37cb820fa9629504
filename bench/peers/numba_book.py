"""book.dur in Numba. Each function has a loop of its own over a tile of loans, which is faster than one fused loop."""

import math

import numpy as np
import pandas as pd

from jit import INDICES, NUMBER, VECTOR, kernel

TILE = 256

# Wichura's (1988) AS 241, the highest power first, since Numba has no normal quantile.
INNER_TOP = (2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
             13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608)
INNER_BOTTOM = (5226.495278852545925, 28729.085735721942674, 39307.89580009271061, 21213.794301586595867,
                5394.1960214247511077, 687.1870074920579083, 42.313330701600911252, 1.0)
OUTER_TOP = (7.7454501427834140764e-4, 0.0227238449892691845833, 0.24178072517745061177, 1.27045825245236838258,
             3.64784832476320460504, 5.7694972214606914055, 4.6303378461565452959, 1.42343711074968357734)
OUTER_BOTTOM = (1.05075007164441684324e-9, 5.475938084995344946e-4, 0.0151986665636164571966, 0.14810397642748007459,
                0.68976733498510000455, 1.6763848301838038494, 2.05319162663775882187, 1.0)


@kernel(NUMBER, NUMBER)
def normal_quantile(p: float, log_p: float) -> float:
    """For p from 1.4e-11 to 0.925, which holds every PD of the book."""
    central = p >= 0.075
    x = 0.180625 - (p - 0.5) ** 2 if central else math.sqrt(-log_p) - 1.6
    top = bottom = 0.0
    for at in range(8):
        top = top * x + (INNER_TOP[at] if central else OUTER_TOP[at])
        bottom = bottom * x + (INNER_BOTTOM[at] if central else OUTER_BOTTOM[at])
    return (p - 0.5 if central else -1.0) * top / bottom


@kernel(INDICES, *[VECTOR] * 7)
def by_bank(
    banks: np.ndarray,
    betas: np.ndarray,
    eads: np.ndarray,
    pd0s: np.ndarray,
    ltvs: np.ndarray,
    maturities: np.ndarray,
    stress: np.ndarray,
    hpi: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    el, rwa = np.zeros((len(stress), 20)), np.zeros((len(stress), 20))
    p, log_p, worst = np.empty(TILE), np.empty(TILE), np.empty(TILE)
    confidence = -normal_quantile(0.001, math.log(0.001))
    for first in range(0, len(banks), TILE):
        rows = slice(first, first + TILE)
        bank, beta, alive = banks[rows], betas[rows], eads[rows].copy()
        cover, tenor = 0.8 / ltvs[rows], maturities[rows] - 2.5
        safety, size = np.log((1 - pd0s[rows]) / pd0s[rows]), len(bank)
        for t in range(len(stress)):
            for i in range(size):
                p[i] = 1 / (1 + math.exp(safety[i] - beta[i] * stress[t]))
            for i in range(size):
                log_p[i], worst[i] = math.log(p[i]), math.exp(-50 * p[i])
            for i in range(size):
                rho = 0.12 + 0.12 * worst[i]
                worst[i] = (normal_quantile(p[i], log_p[i]) + math.sqrt(rho) * confidence) / math.sqrt(2 - 2 * rho)
            for i in range(size):
                worst[i] = 0.5 * math.erfc(-worst[i])
            for i in range(size):
                b = (0.11852 - 0.05478 * log_p[i]) ** 2
                at_risk = alive[i] * min(max(1 - hpi[t] * cover[i], 0.05), 1.0)
                el[t, bank[i]] += at_risk * p[i]
                rwa[t, bank[i]] += 12.5 * at_risk * (worst[i] - p[i]) * (1 + tenor[i] * b) / (1 - 1.5 * b)
                alive[i] *= 1 - p[i]
    return el, rwa


def book(loans: pd.DataFrame, macro: pd.DataFrame, sectors: pd.DataFrame) -> float:
    betas = sectors.beta.to_numpy()[loans.sector.cat.codes]
    columns = (loans[name].to_numpy() for name in ("ead", "pd0", "ltv", "maturity"))
    banks = loans.bank.cat.codes.to_numpy(np.intp)
    el, rwa = by_bank(banks, betas, *columns, macro.stress.to_numpy(), macro.hpi.to_numpy())
    return float(el.sum() + rwa.sum())
