"""Writes synthetic data to test/stdlib/clustering-data.csv and series-data.csv, and the results that std/clustering,
std/seasonal and std/time_series must match to series-references.json.

SciPy gives the clusters, and statsmodels the tests and autoregressions. X-11 is written out here in loops. Its trend
weights come from the least-squares problems that define them, not from the closed forms that the library uses.

From the repository's root: python3 scripts/series-references.py && npx prettier --write test/stdlib/*.json
"""

import json

import numpy as np
import pandas as pd
import scipy
import statsmodels
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.cluster.vq import kmeans2
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.seasonal import seasonal_decompose
from statsmodels.tsa.stattools import adfuller

TERMS = {"none": "n", "constant": "c", "trend": "ct"}
# For the last year of a season, the one before it, and so on inwards.
END_WEIGHTS = {3: [[5, 11, 11], [3, 7, 10, 7]], 5: [[9, 17, 17, 17], [4, 11, 15, 15, 15], [4, 8, 13, 13, 13, 9]]}
random = np.random.default_rng(11)


def stored(name: str, table: pd.DataFrame) -> pd.DataFrame:
    path = f"test/stdlib/{name}-data.csv"
    table.set_axis(range(1, len(table) + 1)).round(4).to_csv(path, index_label="n")
    return pd.read_csv(path, index_col="n")


def flat(values) -> list:
    return [float(f"{x:.13g}") for x in np.ravel(values)]


def partition(points: np.ndarray, group: np.ndarray) -> dict:
    squares = sum(((points[group == g] - points[group == g].mean(0)) ** 2).sum() for g in set(group))
    return {"group": flat(group + 1), "sum_of_squares": flat(squares)}


def ward(points: np.ndarray, groups: int) -> dict:
    return partition(points, pd.factorize(cut_tree(linkage(points, "ward"), groups).ravel())[0])


def k_means(points: np.ndarray, groups: int) -> dict:
    initial = np.arange(len(points)) % groups
    start = np.array([points[initial == g].mean(0) for g in range(groups)])
    centres, group = kmeans2(points, start, iter=100, minit="matrix", missing="raise")
    return {**partition(points, group), "centres": flat(centres.T)}


def least_quadratic(form, centre, constraints, goals) -> np.ndarray:
    """The w with the least (w - centre)' form (w - centre) for which constraints @ w == goals."""
    system = np.block([[form, constraints.T], [constraints, np.zeros((len(goals), len(goals)))]])
    return np.linalg.solve(system, np.concatenate([form @ centre, goals]))[: len(form)]


def henderson(x: np.ndarray, terms: int, ratio: float) -> np.ndarray:
    offsets = np.arange(terms) - terms // 2
    roughness = np.diff(np.pad(np.eye(terms), [(3, 3), (0, 0)]), 3, axis=0)
    powers = np.vander(offsets, 3, increasing=True).T
    symmetric = least_quadratic(roughness.T @ roughness, np.zeros(terms), powers, [1, 0, 0])
    # Musgrave's weights have the least expected revision for a line with noise.
    revision = np.eye(terms) + 4 / np.pi / ratio**2 * np.outer(offsets, offsets)
    trend = []
    for at in range(len(x)):
        there = (at + offsets >= 0) & (at + offsets < len(x))
        constraints = np.vstack([np.ones(terms), np.eye(terms)[~there]])
        weights = least_quadratic(revision, symmetric, constraints, np.eye(len(constraints))[0])
        trend.append(weights[there] @ x[at + offsets[there]])
    return np.array(trend)


def yearly_mean(x: np.ndarray, seasons: int) -> np.ndarray:
    return seasonal_decompose(x, period=seasons).trend


def pattern(x: np.ndarray, seasons: int, years: int) -> np.ndarray:
    rough = np.empty(len(x))
    for season in range(seasons):
        values = x[season::seasons]
        symmetric = np.convolve(np.ones(3) / 3, np.ones(years) / years)
        smooth = np.convolve(values, symmetric)[years // 2 + 1 :][: len(values)]
        for inwards, weights in enumerate(END_WEIGHTS[years]):
            smooth[-1 - inwards] = np.average(values[-len(weights) :], weights=weights)
            smooth[inwards] = np.average(values[: len(weights)], weights=weights[::-1])
        rough[season::seasons] = smooth
    return rough - pd.Series(yearly_mean(rough, seasons)).ffill().bfill().to_numpy()


def x11(x: np.ndarray, seasons: int, terms: int, ratio: float) -> dict:
    half = seasons // 2
    inner = pattern((x - yearly_mean(x, seasons))[half:-half], seasons, 3)
    first = np.concatenate([inner[half:seasons], inner, inner[-seasons:-half]])
    seasonal = pattern(x - henderson(x - first, terms, ratio), seasons, 5)
    trend = henderson(x - seasonal, terms, ratio)
    return {"adjusted": flat(x - seasonal), "trend": flat(trend), "irregular": flat(x - seasonal - trend)}


def dickey_fuller(table: pd.DataFrame, terms: str, criterion: str) -> dict:
    def test(x):
        if criterion == "hannan_quinn":
            fits = adfuller(x, 6, terms, "AIC", regresults=True)[-1].autolag_results.values()
            lags = np.argmin([fit.info_criteria("hqic") for fit in fits])
            return adfuller(x, lags, terms, None)
        return adfuller(x, 6, terms, {"schwarz": "BIC", "akaike": "AIC", "fixed": None}[criterion])

    results = [test(table[name]) for name in table]
    names = ["statistic", "p_value", "lags", "observations"]
    return {name: flat([result[at] for result in results]) for at, name in enumerate(names)}


def autoregressions(table: pd.DataFrame) -> dict:
    """The first series has order 0, the second order 1, and so on."""
    fits = [AutoReg(table[name].to_numpy(), order).fit() for order, name in enumerate(table)]
    # AutoReg divides the sum of squares by the observations, not by the degrees of freedom.
    errors = [fit.bse[1:] * np.sqrt(fit.nobs / (fit.nobs - len(fit.params))) for fit in fits]
    return {
        "drift": flat([fit.params[0] for fit in fits]),
        "coefficients": flat([np.pad(fit.params[1:], (0, 4 - len(fit.params))) for fit in fits]),
        "errors": flat([np.pad(error, (0, 3 - len(error))) for error in errors]),
        "forecast": flat([fit.fittedvalues[-75:] for fit in fits]),
    }


points = stored("clustering", pd.DataFrame(random.normal(size=(30, 3)), columns=["a", "b", "c"])).to_numpy()
periods = np.arange(78)
noise = random.normal(size=(4, len(periods)))
series = stored(
    "series",
    pd.DataFrame(
        {
            "walk": 1000 + noise[0].cumsum(),
            "noise": noise[1],
            "smooth": np.convolve(noise[2], [1, 0.8, 0.6])[: len(periods)].cumsum(),
            "seasons": periods / 5 + (2 + periods / 40) * np.sin(periods * np.pi / 2) + noise[3],
        }
    ),
)
boxes = [acorr_ljungbox(series[name], [8], model_df=2) for name in series]
references = {
    "scipy": scipy.__version__,
    "statsmodels": statsmodels.__version__,
    "ward": {groups: ward(points, groups) for groups in [1, 2, 5, 12, 30]},
    "k_means": k_means(points, 3),
    "x11": {4: x11(series.seasons.to_numpy(), 4, 5, 0.001), 12: x11(series.seasons.to_numpy(), 12, 13, 3.5)},
    "dickey_fuller": {
        f"{terms} {criterion}": dickey_fuller(series, code, criterion)
        for terms, code in TERMS.items()
        for criterion in ["schwarz", "hannan_quinn", "akaike", "fixed"]
    },
    "p_values": {terms: flat([mackinnonp(x, code) for x in range(-20, 5)]) for terms, code in TERMS.items()},
    "autoregression": autoregressions(series),
    "ljung_box": {"statistic": flat([box.lb_stat for box in boxes]), "p_value": flat([box.lb_pvalue for box in boxes])},
}
with open("test/stdlib/series-references.json", "w") as file:
    json.dump(references, file)
