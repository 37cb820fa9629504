"""Writes synthetic series to test/stdlib/kalman-data.csv, and what statsmodels finds on them to kalman-references.json.

From the repository's root: python3 scripts/library-references.py && npx prettier --write test/stdlib/*.json
"""

import json

import numpy as np
import pandas as pd
import statsmodels
from scipy.optimize import minimize, root
from statsmodels.tools.numdiff import approx_fprime, approx_hess3
from statsmodels.tsa.statespace.mlemodel import MLEModel

PERIODS = 60
DATA = "test/stdlib/kalman-data.csv"
TRANSITION = np.array([[0.7, 0.3], [-0.2, 0.5]])
SHOCK = np.array([[1.0, -0.4], [-0.4, 0.8]])
DRIFT = np.array([0.2, -0.1])
LOADING = np.array([[1.0, 0.0], [0.5, 1.0], [-0.7, 0.4]])
NOISE = np.array([[0.5, 0.1, 0.0], [0.1, 0.7, -0.2], [0.0, -0.2, 0.6]])


def simulate() -> pd.DataFrame:
    random = np.random.default_rng(5)
    state, rows = np.zeros(2), []
    for _ in range(PERIODS):
        state = DRIFT + TRANSITION @ state + np.linalg.cholesky(SHOCK) @ random.normal(size=2)
        rows.append(LOADING @ state + np.linalg.cholesky(NOISE) @ random.normal(size=3))
    table = pd.DataFrame(rows, columns=["a", "b", "c"], index=pd.period_range("2005Q1", periods=PERIODS, freq="Q"))
    table.iloc[[7, 8, 30], 0] = table.iloc[[0, 30, 41], 1] = table.iloc[[30, 41, 59], 2] = np.nan
    table.round(4).to_csv(DATA, index_label="t")
    return pd.read_csv(DATA, index_col="t")


def smooth(observed, transition, shock, loading, noise, drift=0.0, prior=None):
    transition = np.atleast_2d(transition)
    size = len(transition)
    model = MLEModel(np.asarray(observed), k_states=size)
    model["transition"], model["selection"], model["state_cov"] = transition, np.eye(size), np.atleast_2d(shock)
    model["design"], model["obs_cov"] = np.atleast_2d(loading), np.atleast_2d(noise)
    model["state_intercept"] = np.zeros(size) + drift
    # By default statsmodels stops updating covariances once they have nearly settled.
    model.ssm.tolerance = 0
    if prior is None:
        model.ssm.initialize_stationary()
    else:
        model.ssm.initialize_known(np.atleast_1d(prior[0]), np.atleast_2d(prior[1]))
    return model.ssm.smooth()


def paths(result, autocovariance=False) -> dict:
    arrays = {
        "predicted": result.predicted_state[..., :-1],
        "filtered": result.filtered_state,
        "filtered_covariance": result.filtered_state_cov,
        "smoothed": result.smoothed_state,
        "smoothed_covariance": result.smoothed_state_cov,
        "log_likelihood": result.llf_obs.sum(),
    }
    if autocovariance:
        # statsmodels dates it by the earlier of the two periods.
        later = result.smoothed_state_autocov[..., :-1]
        arrays["smoothed_autocovariance"] = np.pad(later, [(0, 0), (0, 0), (1, 0)])
    return {name: [float(f"{x:.12g}") for x in np.ravel(values)] for name, values in arrays.items()}


def fit(build, start) -> dict:
    """The maximum of statsmodels' likelihood, polished to a zero slope, with errors from its curvature."""

    def likelihood(x):
        return build(*x).llf_obs.sum()

    rough = minimize(lambda x: -likelihood(x), start, method="Nelder-Mead", options={"maxfev": 5000}).x
    best = root(lambda x: approx_fprime(x, likelihood, centered=True).ravel(), rough).x
    errors = np.sqrt(np.diag(np.linalg.inv(-approx_hess3(best, likelihood))))
    return {"estimates": list(best), "errors": list(errors), "log_likelihood": likelihood(best)}


data = simulate()
varying = (1 + np.arange(1, PERIODS + 1) / PERIODS).reshape(1, 1, -1)
references = {
    "statsmodels": statsmodels.__version__,
    "scalar": paths(smooth(data.a, 0.8, 0.6, 1.5, 0.4, drift=0.1)),
    "walk": paths(smooth(data.b, 1.0, 0.3, varying, 0.9, prior=(2.0, 100.0))),
    "vector": paths(smooth(data, TRANSITION, SHOCK, LOADING, NOISE, DRIFT), autocovariance=True),
    "companion": paths(smooth(data.a, [[0.9, -0.3], [1, 0]], [[1.0, 0], [0, 0]], [[1.0, 0]], 0.0)),
    "scalar_fit": fit(lambda phi, q, h: smooth(data.a, phi, q, 1.0, h), [0.5, 1, 1]),
    "vector_fit": fit(
        lambda phi, a, b, c, h: smooth(data, np.diag([phi, 0.3]), np.eye(2), [[a, 0], [b, 1], [c, 0.4]], h * np.eye(3)),
        [0.5, 1, 0.5, -0.5, 1],
    ),
}
with open("test/stdlib/kalman-references.json", "w") as file:
    json.dump(references, file)
