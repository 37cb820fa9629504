"""The statsmodels side of the logit workload; the Duress side is logit.dur.

    logit.py data DIR MILLIONS   write the input file into DIR
    logit.py run DIR             print load and run seconds and the result, as JSON
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.special import expit

REGRESSORS = [f"x{number}" for number in range(1, 11)]


def write_data(folder: Path, millions: float) -> None:
    rng, rows = np.random.default_rng(7), int(1_000_000 * millions)
    folder.mkdir(parents=True, exist_ok=True)
    x = (0.8 * rng.standard_normal((rows, 10)) + 0.6 * rng.standard_normal((rows, 1))).round(4)
    defaulted = rng.random(rows) < expit(-3 + x @ np.linspace(-0.4, 0.6, 10))
    table = pd.DataFrame(x, columns=REGRESSORS).assign(defaulted=defaulted.astype(int))
    table.to_csv(folder / "outcomes.csv", index=False)


def run(folder: Path) -> None:
    started = time.perf_counter()
    table = pd.read_csv(folder / "outcomes.csv")
    loaded = time.perf_counter()
    # Plain arrays and no check of rank spare statsmodels work that it would do by default.
    x = np.column_stack([np.ones(len(table)), table[REGRESSORS].to_numpy()])
    fit = sm.Logit(table["defaulted"].to_numpy(float), x, check_rank=False).fit(disp=False)
    result = float(np.abs(fit.tvalues).sum())
    seconds = {"load": loaded - started, "run": time.perf_counter() - loaded}
    print(json.dumps({**seconds, "result": result}))


if __name__ == "__main__":
    verb, folder, *rest = sys.argv[1:]
    if verb == "data":
        write_data(Path(folder), float(rest[0]))
    else:
        run(Path(folder))
