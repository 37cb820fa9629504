"""Fits the polynomials and rationals of the maths kernels and writes runtime/maths/coefficients.ts.

Needs mpmath. Run `python3 scripts/fit-coefficients.py`, then Prettier on the result.
"""

from pathlib import Path

import mpmath as mp

mp.mp.dps = 80
OUTPUT = Path(__file__).resolve().parent.parent / "runtime/maths/coefficients.ts"
POINTS = 160
ITERATIONS = 24


def evaluate(coefficients, x):
    return mp.polyval(coefficients[::-1], x)


def fit(function, end, degrees, at_zero, stretch):
    """Near-minimax P/Q on [0, end] in relative error, with Q(0) = 1 and P(0) = at_zero exactly.

    Each step solves the linear least squares problem P - f Q = 0, divided by the previous Q. Lawson's reweighting
    then moves the least squares solution towards the minimax one. `stretch` crowds the points towards zero.
    """
    top, bottom = degrees
    nodes = [(1 - mp.cospi((i + mp.mpf(0.5)) / POINTS)) / 2 for i in range(POINTS)]
    xs = [end * u / (1 + stretch * (1 - u)) for u in nodes]
    values = [function(x) for x in xs]
    weights = [mp.mpf(1)] * POINTS
    denominator = [1]
    for iteration in range(ITERATIONS):
        scales = [mp.sqrt(w) / (f * evaluate(denominator, x)) for w, f, x in zip(weights, values, xs)]
        columns = [[s * x**n for s, x in zip(scales, xs)] for n in range(1, top + 1)]
        columns += [[-s * f * x**n for s, f, x in zip(scales, values, xs)] for n in range(1, bottom + 1)]
        wanted = [s * (f - at_zero) for s, f in zip(scales, values)]
        normal = mp.matrix([[mp.fdot(a, b) for b in columns] for a in columns])
        solution = list(mp.lu_solve(normal, [mp.fdot(a, wanted) for a in columns]))
        numerator, denominator = [at_zero, *solution[:top]], [1, *solution[top:]]
        errors = [abs(evaluate(numerator, x) / evaluate(denominator, x) / f - 1) for x, f in zip(xs, values)]
        if iteration >= 5:
            worst = max(errors)
            weights = [w * e / worst for w, e in zip(weights, errors)]
    return numerator, denominator, max(errors)


def literal(numbers):
    return "[" + ", ".join(repr(float(number)) for number in numbers) + "]"


def approximation(name, meaning, function, end, degrees, at_zero=None, stretch=0):
    at_zero = function(mp.mpf(0)) if at_zero is None else mp.mpf(at_zero)
    numerator, denominator, error = fit(function, mp.mpf(end), degrees, at_zero, stretch)
    comment = f"/** {meaning}. Fitted to {float(error):.0e}. */"
    if degrees[1] == 0:
        return f"{comment}\nexport const {name}: Polynomial = {literal(numerator)};"
    # A leading coefficient of 1 saves a multiplication.
    numerator, denominator = ([c / denominator[-1] for c in part] for part in (numerator, denominator))
    parts = f"numerator: {literal(numerator)},\ndenominator: {literal(denominator)},"
    return f"{comment}\nexport const {name}: Rational = {{\n{parts}\n}};"


def pieces(name, meaning, value, bits, count):
    """A constant as a sum of positive doubles, all but the last so short that whole multiples of them are exact."""
    parts = []
    for _ in range(count - 1):
        unit = mp.ldexp(1, mp.frexp(value)[1] - bits)
        parts.append(mp.floor(value / unit) * unit)
        value -= parts[-1]
    comment = f"/** {meaning} as a sum. All terms but the last have {bits} bits. */"
    return f"{comment}\nexport const {name} = {literal([*parts, value])} as const;"


def of_square(function):
    return lambda square: function(mp.sqrt(square))


def central_quantile(distance):
    q = mp.sqrt(mp.mpf(3) / 16 - distance)
    return mp.sqrt(2) * mp.erfinv(2 * q) / q


def tail_quantile(distance):
    root = distance + mp.mpf(1.625)
    return mp.findroot(lambda x: mp.log(mp.ncdf(-x)) + root**2, root * mp.sqrt(2) - 1 / root)


def declarations():
    yield pieces("LOG_TWO", "log(2)", mp.log(2), 42, 2)
    yield pieces("LOG10_E", "1 / log(10)", 1 / mp.log(10), 53, 2)
    yield pieces("TWO_THIRDS", "2 / 3", mp.mpf(2) / 3, 53, 2)
    yield pieces("HALF_PI", "pi / 2", mp.pi / 2, 23, 5)
    yield approximation(
        "HALF_TANH", "tanh(r/2) / r in r^2, for |r| <= 0.347",
        of_square(lambda r: mp.tanh(r / 2) / r), 0.347**2, (2, 2), at_zero=0.5,
    )
    yield approximation(
        "LOG_RATIO", "log((1+s) / (1-s)) / s in s^2, for |s| <= 0.2",
        of_square(lambda s: 2 * mp.atanh(s) / s), 0.2**2, (7, 0), at_zero=2,
    )
    yield approximation(
        "LOG_RATIO_REMAINDER", "(log((1+s) / (1-s)) - 2s - 2s^3/3) / s^5 in s^2, for |s| <= 0.172",
        of_square(lambda s: (2 * mp.atanh(s) - 2 * s - 2 * s**3 / 3) / s**5), 0.172**2, (7, 0), at_zero="0.4",
    )
    yield approximation(
        "SINE", "sin(r) / r in r^2, for |r| <= 0.786", of_square(mp.sinc), 0.786**2, (6, 0)
    )
    yield approximation(
        "COSINE", "cos(r) in r^2, for |r| <= 0.786", of_square(mp.cos), 0.786**2, (7, 0)
    )
    yield approximation(
        "ARCTANGENT", "atan(r) / r in r^2, for |r| <= 0.415",
        of_square(lambda r: mp.atan(r) / r), 0.415**2, (11, 0), at_zero=1,
    )
    yield approximation(
        "NORMAL_TAIL", "normal_cdf(-x) exp(x^2/2) in x, for 0 <= x <= 39",
        lambda x: mp.ncdf(-x) * mp.exp(x * x / 2), 39, (9, 10), stretch=9,
    )
    yield approximation(
        "CENTRAL_QUANTILE", "normal_quantile(1/2 + q) / q in 3/16 - q^2, for q^2 <= 3/16",
        central_quantile, 3 / 16, (8, 7), stretch=2,
    )
    yield approximation(
        "TAIL_QUANTILE", "-normal_quantile(exp(-r^2)) in r - 1.625, for 1.625 <= r <= 27.3",
        tail_quantile, 27.3 - 1.625, (11, 10), stretch=9,
    )


HEADER = """// The constants of the maths kernels, written by scripts/fit-coefficients.py: change that, not this file.
// Coefficients run from the constant term up. Errors are relative, before rounding to doubles.

import type { Polynomial, Rational } from "./arithmetic.js";"""

if __name__ == "__main__":
    OUTPUT.write_text("\n\n".join([HEADER, *declarations()]) + "\n")
