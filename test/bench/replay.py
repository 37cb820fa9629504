"""Prints the result of a twin of clearing.dur on given draws: `replay.py numpy|numba DIR`, with DIR/draws.json."""

import json
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[2] / "bench/peers"))
twin, folder = import_module(f"{sys.argv[1]}_clearing"), Path(sys.argv[2])
draws = json.loads((folder / "draws.json").read_text())
twin.PATHS = len(draws["economy"])
chunks = iter(np.split(np.reshape(draws["luck"], (-1, twin.PATHS)).T, twin.PATHS // twin.CHUNK))


class Replay:
    def standard_normal(self, shape=None, out=None):
        if out is None:
            return np.reshape(draws["economy"], shape)
        out[:] = next(chunks)
        return out


np.random.Generator = lambda _: Replay()
print(twin.clearing(pd.read_csv(folder / "banks.csv"), pd.read_csv(folder / "debts.csv")))
