"""What statsmodels and SciPy find for examples/charge-off-satellite, on its own files and on the real ones.

From the repository's root:
    python3 test/examples/charge-off-satellite.py > test/examples/charge-off-satellite.json

The log odds are a Gaussian autoregression, so each quarter's distribution is known without simulating. Only the
quantile of the nine quarters' sum is simulated.
"""

import json

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import special

OWN, PUBLIC = "examples/charge-off-satellite/", "../shared/public/"


def unemployment(path):
    table = pd.read_csv(path)
    quarters = pd.PeriodIndex(table["Date"].str.replace(" ", ""), freq="Q")
    return pd.Series(table["Unemployment rate"].to_numpy(), quarters)


def projection(fit, opening, job_losses):
    constant, persistence, effect = fit.params
    errors = np.random.default_rng(1).normal(0, np.sqrt(fit.scale), (9, 4_000_000))
    nodes, weights = special.roots_hermitenorm(60)
    centre, variance, noise, losses, expected, centres, spreads = opening, 0, 0, 0, 0, [], []
    for change, error in zip(job_losses, errors):
        centre = constant + persistence * centre + effect * change
        variance = persistence**2 * variance + fit.scale
        noise = persistence * noise + error
        losses = losses + 25 * special.expit(centre + noise)
        expected += 25 * np.average(special.expit(centre + np.sqrt(variance) * nodes), weights=weights)
        centres.append(centre)
        spreads.append(np.sqrt(variance))
    below, tail, above = np.quantile(losses, [0.988, 0.99, 0.992])
    return {"centres": centres, "spreads": spreads, "expectedLoss": expected, "lossSd": losses.std(),
            "tailLoss": tail, "tailSlope": (above - below) / 0.004}


def case(start, **files):
    sheet = pd.read_excel(files["charge_off"], skiprows=10, index_col=0)
    odds = special.logit(sheet["CORCCACBS"].to_period("Q") / 100)
    history = unemployment(files["history"])
    table = pd.DataFrame({"odds": odds, "lag": odds.shift(), "change": history.diff()}).loc["1991Q1":"2019Q4"]
    model = sm.OLS(table["odds"], sm.add_constant(table[["lag", "change"]]))
    fit = model.fit(cov_type="HAC", cov_kwds={"maxlags": 4, "use_correction": True})
    changes = lambda name: pd.concat([history, unemployment(files[name])]).diff().loc[start:]
    return {
        "set": {"start": start, **{f"{name}_file": path for name, path in files.items()}},
        "estimates": list(fit.params),
        "errors": list(fit.bse),
        "summary": {"observations": fit.nobs, "R2": fit.rsquared, "sigma": np.sqrt(fit.scale),
                    "Durbin-Watson": sm.stats.durbin_watson(fit.resid)},
        "scenarios": {scenario: projection(fit, odds[pd.Period(start) - 1], changes(name))
                      for scenario, name in (("baseline", "baseline"), ("severely_adverse", "adverse"))},
    }


FED = PUBLIC + "fed-scenarios/2022-table_"
print(json.dumps({
    "command": "python3 test/examples/charge-off-satellite.py",
    "statsmodels": sm.__version__,
    "shipped": case("2026Q1", charge_off=OWN + "charge-offs.xlsx", history=OWN + "history.csv",
                    baseline=OWN + "baseline.csv", adverse=OWN + "severely-adverse.csv"),
    "real": case("2022Q1", charge_off=PUBLIC + "fred/CORCCACBS.xlsx", history=FED + "1a_historic_domestic.csv",
                 baseline=FED + "2a_supervisory_baseline_domestic.csv",
                 adverse=FED + "3a_supervisory_severely_adverse_domestic.csv"),
}))
