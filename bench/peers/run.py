"""Times a twin of a Duress program, and prints its load and run seconds and its result, as JSON.

    run.py numpy|numba DIR WORKLOAD

The twin is the function WORKLOAD of numpy_WORKLOAD.py or numba_WORKLOAD.py. Numba's kernels state their types, so they
are compiled at the import, before the clock starts.
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

import pandas as pd

FILES = {
    "book": ["loans", "macro", "sectors"],
    "paths": ["sectors", "loadings", "dynamics"],
    "copula": ["obligors", "ratings"],
    "clearing": ["banks", "debts"],
    "migration": ["rated-loans", "cycle", "transitions"],
}


def run(peer: str, folder: Path, name: str) -> None:
    twin = getattr(import_module(f"{peer}_{name}"), name)
    categories = dict.fromkeys(("bank", "sector", "rating", "grade"), "category")
    started = time.perf_counter()
    tables = [pd.read_csv(folder / f"{file}.csv", dtype=categories) for file in FILES[name]]
    loaded = time.perf_counter()
    result = twin(*tables)
    print(json.dumps({"load": loaded - started, "run": time.perf_counter() - loaded, "result": result}))


if __name__ == "__main__":
    run(sys.argv[1], Path(sys.argv[2]), sys.argv[3])
