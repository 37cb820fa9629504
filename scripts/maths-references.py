"""Writes test/maths/references.json: seeded operands of each maths routine, with results correctly rounded by mpmath.

Run `python3 scripts/maths-references.py [CASES_PER_RANGE [FILE]]`, then Prettier on the result.
"""

import json
import math
import random
import sys
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
OUTPUT = Path(__file__).resolve().parent.parent / "test/maths/references.json"


def between(least, most):
    return lambda: random.uniform(least, most)


def decades(least, most):
    return lambda: 10 ** random.uniform(least, most)


def around(centre, distance):
    return lambda: centre + random.choice([-1, 1]) * distance()


def below_one():
    return 1 - decades(-16, -1)()


def near_right_angle():
    return float(mp.pi / 2 * int(decades(0, 8.8)()))


def power_of(base):
    """Exponents that spread the result over the whole range of doubles."""

    def operands():
        x = base()
        return x, random.uniform(-700, 700) / math.log(x)

    return operands


def normal_quantile(p):
    if 0.01 < p < 0.99:
        return mp.sqrt(2) * mp.erfinv(2 * p - 1)
    tail = mp.log(min(p, 1 - p))
    return mp.sign(p - 0.5) * mp.findroot(lambda x: mp.log(mp.ncdf(-x)) - tail, mp.sqrt(-2 * tail))


SMALL = around(0, decades(-20, 0))
POSITIVE = [between(0.5, 2), decades(-307, 308), decades(-323, -307), around(1, decades(-15, -1))]
PROBABILITY = [between(0, 1), decades(-20, -1), decades(-323, -20), below_one, around(0.5, decades(-16, -1))]
ANGLE = [between(-7, 7), SMALL, between(-1e9, 1e9), near_right_angle]

ROUTINES = {
    "exp": (mp.exp, [between(-2, 2), between(-708, 709.7), between(-745, -700), SMALL]),
    "expm1": (mp.expm1, [between(-2, 2), between(-45, 45), between(40, 709.7), SMALL]),
    "log": (mp.log, POSITIVE),
    "log1p": (mp.log1p, [between(-1, 2), decades(0, 308), lambda: -below_one(), SMALL]),
    "log10": (mp.log10, POSITIVE),
    "logit": (lambda p: mp.log(p / (1 - p)), PROBABILITY),
    "logistic": (lambda x: 1 / (1 + mp.exp(-x)), [between(-3, 3), between(-45, 45), between(-745, -45), SMALL]),
    "normal_cdf": (mp.ncdf, [between(-2, 2), between(-9, 9), between(-37, -9), between(-38.5, -37), SMALL]),
    "normal_quantile": (normal_quantile, PROBABILITY),
    "sin": (mp.sin, ANGLE),
    "cos": (mp.cos, ANGLE),
    "tan": (mp.tan, ANGLE),
    "atan": (mp.atan, [between(-3, 3), around(0, decades(0, 20)), SMALL]),
    "tanh": (mp.tanh, [between(-1, 1), between(-21, 21), SMALL]),
    "pow": (mp.power, [*map(power_of, POSITIVE), lambda: (random.uniform(-3, 0), random.randint(-50, 50))]),
}

NAMED_CASES = {"pow": [(1000, 50), (1.0001, 1e6)], "normal_quantile": [(5e-324,)], "log": [(5e-324,)]}


def cases(name, count):
    function, ranges = ROUTINES[name]
    random.seed(name)
    drawn = [draw() for draw in ranges for _ in range(count)]
    for operands in [*NAMED_CASES.get(name, []), *drawn]:
        operands = operands if isinstance(operands, tuple) else (operands,)
        # Python rounds a decimal string once, subnormals included.
        yield [*operands, float(str(function(*map(mp.mpf, operands))))]


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    output = Path(sys.argv[2]) if len(sys.argv) > 2 else OUTPUT
    output.write_text(json.dumps({name: list(cases(name, count)) for name in ROUTINES}, indent=1) + "\n")
