"""Writes test/special/references.json: seeded operands of each distribution function, with results from mpmath.

Needs mpmath and SciPy, which only spreads the operands over each distribution. Run
`python3 scripts/special-references.py [CASES_PER_FUNCTION [FILE]]`, then Prettier on the result.
"""

import json
import math
import random
import sys
import warnings
from pathlib import Path

import mpmath as mp
from scipy import special

mp.mp.dps = 40
OUTPUT = Path(__file__).resolve().parent.parent / "test/special/references.json"
# With this many digits, one minus a tail is still accurate at 1e-300.
COMPLEMENT_DIGITS = 350
# Above this shape mpmath's series are slow, and the density is integrated.
LARGE = 2000


def decades(least, most):
    return float(f"{10 ** random.uniform(least, most):.4g}")


def shape():
    return decades(*random.choice([(-3, 0), (-0.5, 1), (0, 2.7), (2, 9)]))


def level():
    return random.choice([random.random(), random.random(), decades(-12, -1), decades(-300, -12), 1 - decades(-15, -1)])


def integrate(log_density, start, step):
    """From `start` outwards, for a density that falls by a factor of about e in the first step."""
    top = log_density(start)
    points = [0, 2, 6, 14, 30, 60, 120]
    area = mp.quad(lambda u: mp.exp(log_density(start + step * u) - top), points, method="gauss-legendre")
    return abs(step) * mp.exp(top) * area


def tails_by_quadrature(log_density, point, slope, curvature):
    tail = integrate(log_density, point, (-1 if slope > 0 else 1) / (abs(slope) + mp.sqrt(curvature)))
    return (tail, 1 - tail) if slope > 0 else (1 - tail, tail)


def gamma_tails(x, a):
    if a > LARGE:
        scale = mp.loggamma(a)
        return tails_by_quadrature(lambda u: a * u - mp.exp(u) - scale, mp.log(x), a - x, a)
    with mp.workdps(COMPLEMENT_DIGITS if x > a else 40):
        lower = x**a * mp.exp(-x) * mp.rgamma(a + 1) * mp.hyp1f1(1, a + 1, x, maxterms=10**6)
        return lower, 1 - lower


def odds_tails(odds, a, b):
    """The beta distribution at x / (1 - x) = odds."""
    if odds > 1:
        return odds_tails(1 / odds, b, a)[::-1]
    if min(a, b) > LARGE:
        scale, x = mp.log(mp.beta(a, b)), odds / (1 + odds)
        log_density = lambda u: a * u - (a + b) * mp.log1p(mp.exp(u)) - scale
        return tails_by_quadrature(log_density, mp.log(odds), a - (a + b) * x, a * b / (a + b))
    with mp.workdps(COMPLEMENT_DIGITS if odds * b > a + 20 else 60):
        x = odds / (1 + odds)
        lower = x**a * (1 - x) ** b / (a * mp.beta(a, b)) * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)
        return lower, 1 - lower


def beta_tails(x, a, b):
    return odds_tails(x / (1 - x), a, b)


def student_tails(x, freedom):
    tail = odds_tails(freedom / x**2, freedom / 2, mp.mpf(0.5))[0] / 2
    return (tail, 1 - tail) if x < 0 else (1 - tail, tail)


def inverse_gaussian_tails(x, mean, shape):
    with mp.workdps(80):
        near, far = (mp.sqrt(shape / x) * (x / mean + sign) for sign in (-1, 1))
        reflected = mp.exp(2 * shape / mean) * mp.ncdf(-far)
        return mp.ncdf(near) + reflected, mp.ncdf(-near) - reflected


def poisson_cdf(count, mean):
    return gamma_tails(mean, count + 1)[1] if count >= 0 else mp.mpf(0)


def binomial_cdf(count, trials, p):
    return mp.mpf(count >= 0) if count < 0 or count >= trials else beta_tails(p, count + 1, trials - count)[1]


def bivariate_normal_cdf(x, y, correlation):
    """Integrates over one variable the conditional probability of the other, which is log-concave."""
    x, y, spread = min(x, y), max(x, y), mp.sqrt(1 - correlation**2)
    density = lambda u: mp.npdf(u) * mp.ncdf((y - correlation * u) / spread)
    steps = [mp.mpf(4) ** power for power in range(-9, 4)]
    points = {x, *(x - step for step in steps)}
    points |= {y / correlation + sign * spread * step for step in (0, 1, 3, 8) for sign in (-1, 1)}
    points = sorted(point for point in points if x - 64 <= point <= x)
    top = max(map(density, points))
    with mp.workdps(25):
        return top * mp.quad(lambda u: density(u) / top, points, method="gauss-legendre")


def exactly(function, *operands):
    return function(*map(mp.mpf, operands))


def gamma_point():
    a = shape()
    return special.gammaincinv(a, level()), a


def beta_point():
    a, b, p = shape(), shape(), level()
    x = special.betaincinv(a, b, p)
    # A tail's exponent is near the deviance, which shows when SciPy has missed by far.
    deviance = lambda: a * math.log(a / (a + b) / x) + b * math.log(b / (a + b) / (1 - x))
    return x if 1e-300 < x < 1 - 1e-12 and deviance() < 700 else math.nan, a, b


def student_point():
    freedom, p = shape(), level()
    exponent = special.ndtri(p) ** 2 / freedom
    return math.copysign(math.sqrt(freedom * math.expm1(exponent)), p - 0.5) if exponent < 700 else math.nan, freedom


def inverse_gaussian_point():
    mean, ratio, z = decades(-3, 3), random.choice([shape(), decades(-6, 2)]), special.ndtri(level())
    root = (abs(z) + math.sqrt(z * z + 4 * ratio)) ** 2 / (4 * ratio)
    return mean * root if z > 0 else mean / root, mean, float(f"{mean * ratio:.4g}")


def count_near(mean, variance):
    z = special.ndtri(level())
    return max(0, round(mean + z * math.sqrt(variance) + random.random() * z * z / 3))


def poisson_point():
    mean = shape()
    return count_near(mean, mean), mean


def binomial_point():
    trials = math.ceil(decades(*random.choice([(0, 2), (1, 4), (3, 9)])))
    p = random.choice([decades(-2, -0.01), decades(-9, -1), 1 - decades(-6, -0.3)])
    count = count_near(trials * p, trials * p * (1 - p))
    return min(count, trials - 1) if min(count, trials - count) > LARGE or count < trials * p + 500 else 0, trials, p


def bivariate_point():
    threshold = lambda: round(random.uniform(*random.choice([(-5, -1), (-5, 5), (-30, 8)])), 3)
    x = threshold()
    y = random.choice([threshold(), threshold(), x, -x, x + decades(-8, 0), decades(-8, 0) - x])
    size = random.choice([decades(-2, -0.01), decades(-1, -0.01), 1 - decades(-9, -1)])
    return x, y, random.choice([size, size, -size])


def value_cases(function, point):
    def case():
        operands = point()
        if math.isfinite(operands[0]) and not 0 < abs(operands[0]) < 1e-300:
            result = float(exactly(function, *operands))
            return [*operands, result] if 1e-300 < abs(result) < 1e300 else None

    return case


def cdf_cases(tails, point):
    return value_cases(lambda x, *parameters: tails(x, *parameters)[0] if x else 0, point)


def quantile_cases(tails, point):
    """Rounds the cdf at a point to a double, and moves the point to where the cdf is exactly that."""

    def case():
        found = cdf_cases(tails, point)()
        if found and found[-1] < 1 - 1e-15 and found[-1] != 0.5:
            x, *parameters, p = found
            side = int(p > 0.5)
            target = 1 - mp.mpf(p) if side else mp.mpf(p)
            miss = lambda u: mp.log(exactly(tails, x * mp.exp(u), *parameters)[side] / target)
            return [p, *parameters, float(x * mp.exp(mp.findroot(miss, (0, -1e-20), tol=1e-22)))]

    return case


def count_quantile_cases(cdf, point):
    def case():
        count, *parameters = point()
        below, above = (exactly(cdf, k, *parameters) for k in (count - 1, count))
        p = float(below + random.uniform(0.001, 0.999) * (above - below))
        return [p, *parameters, count] if max(below, 1e-300) < p < min(above, 1 - 1e-30) else None

    return case


def signed(least, most):
    return random.choice([-1, 1]) * decades(least, most)


def one_of(*operands):
    return lambda: [random.choice(operands)()]


CASES = {
    "exp": value_cases(mp.exp, one_of(lambda: signed(-3, 2.84))),
    "expm1": value_cases(mp.expm1, one_of(lambda: signed(-20, 0), lambda: signed(-1, 2))),
    "log": value_cases(mp.log, one_of(lambda: decades(-300, 300), lambda: 1 + signed(-15, -0.1), shape)),
    "log1p": value_cases(mp.log1p, one_of(lambda: signed(-20, -0.01), lambda: signed(-1, -0.01), shape)),
    "normal_cdf": value_cases(mp.ncdf, one_of(lambda: special.ndtri(level()))),
    "normal_quantile": quantile_cases(lambda x: (mp.ncdf(x), mp.ncdf(-x)), one_of(lambda: special.ndtri(level()))),
    "log_gamma": value_cases(
        mp.loggamma, one_of(shape, lambda: decades(-300, 290), lambda: random.choice([1, 2]) + signed(-15, -0.1))
    ),
    "student_t_cdf": cdf_cases(student_tails, student_point),
    "student_t_quantile": quantile_cases(student_tails, student_point),
    "gamma_cdf": cdf_cases(gamma_tails, gamma_point),
    "gamma_quantile": quantile_cases(gamma_tails, gamma_point),
    "beta_cdf": cdf_cases(beta_tails, beta_point),
    "beta_quantile": quantile_cases(beta_tails, beta_point),
    "inverse_gaussian_cdf": cdf_cases(inverse_gaussian_tails, inverse_gaussian_point),
    "inverse_gaussian_quantile": quantile_cases(inverse_gaussian_tails, inverse_gaussian_point),
    "binomial_cdf": value_cases(binomial_cdf, binomial_point),
    "binomial_quantile": count_quantile_cases(binomial_cdf, binomial_point),
    "poisson_cdf": value_cases(poisson_cdf, poisson_point),
    "poisson_quantile": count_quantile_cases(poisson_cdf, poisson_point),
    "bivariate_normal_cdf": value_cases(bivariate_normal_cdf, bivariate_point),
}


def rows(name, count):
    """Each row is the operands followed by the result. Points whose result is out of range are drawn again."""
    random.seed(name)
    found = []
    while len(found) < count:
        if row := CASES[name]():
            found.append(row)
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 50
    output = Path(sys.argv[2]) if len(sys.argv) > 2 else OUTPUT
    output.write_text(json.dumps({name: rows(name, count) for name in CASES}) + "\n")
