"""The constants and the balance sheets of clearing.dur, for its twins."""

import numpy as np
import pandas as pd

PATHS = 100_000
RHO = 0.5
VOLATILITY = 0.4
# As in `solve by iteration`: the largest relative step of a path, counting the steps still to come.
TOLERANCE = 1e-12


def shares(banks: pd.DataFrame, debts: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """What each bank owes, each creditor's share of that, the bank's capital, and its median loss on loans."""
    debt = debts.amount.to_numpy().reshape(len(banks), len(banks))
    owed, loans = debt.sum(axis=1), banks.loans.to_numpy()
    capital = loans - banks.deposits.to_numpy() + debt.sum(axis=0) - owed
    return owed, debt / owed[:, None], capital, loans * banks.loss_rate.to_numpy()
