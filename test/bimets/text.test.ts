// How a translated model reads.

import { expect, test } from "vitest";
import { csvOf, equationsOf, identity, modelOf, SERIES, translate } from "./support.js";

test.each([
  ["y=((a))+(0.5)*(b*c)", "y = a + 0.5 * (b * c)"],
  ["y=(+a)+(-2)*b-(-c)/4", "y = a - 2 * b + c / 4"],
  ["y=(a-b)-(c-1)", "y = a - b - (c - 1)"],
  ["y=-a^2+(-a)**2+a^b^c+(a^b)^c", "y = -a ^ 2 + (-a) ^ 2 + a ^ (b ^ c) + (a ^ b) ^ c"],
  ["y=.5+5.+1.e3+2E-3*pi", "y = 0.5 + 5 + 1e3 + 2E-3 * pi"],
  ["y=TSLAG(a)+tslead(b,2)+LAG(TSLAG(a/b,2))+TSLAG(c,0)", "y = a[t-1] + b[t+2] + (a / b)[t-3] + c"],
  ["y=DEL(a)+TSDELTALOG(a,2*2)+MAVE(b,3)+MTOT(b)", "y = diff(a) + dlog(a, 4) + moving_mean(b, 3) + moving_sum(b, 1)"],
  ["y=1/TSDELTAP(a,4)", "y = 1 / (100 * diff(a, 4) / a[t-4])"],
  ["TSDELTALOG(y,1)=a", "dlog(y) = a"],
  ["TSDELTA(y,4)=a", "y = y[t-4] + a"],
  ["TSDELTALOG(y,4)=a", "log(y) = log(y[t-4]) + a"],
  ["TSDELTAP(y)=a-b", "y = y[t-1] * (1 + (a - b) / 100)"],
  ["EXP(y)=a", "y = log(a)"],
])("%s", async (equation, expected) => expect(await equationsOf(identity(equation))).toBe(expected));

test.each([
  [["c>0", "c<=0"], "y = if c > 0 then 1 else 2"],
  [["a.GE.b", "b.GT.a"], "y = if a >= b then 1 else 2"],
  [["c<-1", "c>=-1 & c<1", "1<=c"], "y = if c < -1 then 1 else if c < 1 then 2 else 3"],
  [["c>0 & a>b", "!(c>0) | a<=b"], "y = if c > 0 and a > b then 1 else 2"],
  [["c>0", "c<0"], "y = if c > 0 then 1 else if c < 0 then 2 else history.y"],
  [["c>0", "c>1"], "y = if c > 1 then 2 else if c > 0 then 1 else history.y"],
  [[undefined, "c"], "y = if c != 0 then 2 else 1"],
])("the branches %j", async (conditions, expected) => {
  expect(await equationsOf(...conditions.map((condition, at) => identity(`y=${at + 1}`, condition)))).toBe(expected);
});

test("branches that pick the larger or the smaller side are `max` and `min`", async () => {
  expect(await equationsOf(identity("y=a-b", "(a-b)>=0.1"), identity("y=0.1", "a-b<0.1"))).toBe("y = max(a - b, 0.1)");
  expect(await equationsOf(identity("y=b", "a>b"), identity("y=a", "a<=b"))).toBe("y = min(a, b)");
});

test("a long sum has a line for each term", async () => {
  const terms = (name: string): string =>
    [1, 2, 3, 4].map((lag) => `(-0.123456789012345${lag})*TSLAG(${name},${lag})`).join("+\n");
  expect(await equationsOf(identity(`LOG(y)=\n(1-c)*(${terms("a")})+\nc*LOG(b)`))).toBe(`log(y) =
  (1 - c) * (
    -0.1234567890123451 * a[t-1]
    - 0.1234567890123452 * a[t-2]
    - 0.1234567890123453 * a[t-3]
    - 0.1234567890123454 * a[t-4]
  )
  + c * log(b)`);
});

const COMMENTED = `$ A model of demand.
MODEL

$-----------
$ Output
IDENTITY> y
COMMENT> in real terms
eq > y = net.cons + G +
$ less taxes
  -t

$ HOUSEHOLDS

identity> net.cons
EQ> net.cons = 0.5*TSLAG(y)

$ Exogenous variables
$ G - Government spending
END
`;
const DATA = csvOf({ unused: SERIES.a, g: SERIES.b, t: SERIES.c, y: SERIES.y });

test("names and comments are kept, and only the columns in use are declared", async () => {
  expect(await translate(COMMENTED, { data: DATA })).toBe(`# A model of demand.

time 2020..2022

data history from "data.csv" {
  key t from "year"
  y: number
  G: number from "g"
  t_: number from "t"
}

# Government spending
param G = history.G
# \`t\` in the bimets model.
param t_ = history.t_

init from history

solve {
  # Output
  # in real terms
  # less taxes
  y = net_cons + G - t_

  # HOUSEHOLDS

  # \`net.cons\` in the bimets model.
  net_cons = 0.5 * y[t-1]
}

output y
output net_cons

# Exogenous variables
`);
});

test.each(["\r\n", "\r", " \t\n"])("lines may end in %j", async (ending) => {
  const options = { data: DATA };
  expect(await translate(COMMENTED.replaceAll("\n", ending), options)).toBe(await translate(COMMENTED, options));
});

test("a comparison that opens a line is not taken for a keyword", async () => {
  expect(await translate(modelOf(identity("y=1", "\nc>0 &\na>b")))).toContain("if c > 0 and a > b then 1");
});
