// The layout, rule by rule. Each expected text was written by the rule, and is also a fixed point.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DuressError } from "../../api/node.js";
import { format } from "../../api/prettier.js";
import { ROOT } from "../support.js";

/** `A`, `B` and `C` stand for names of 45 letters, so that two fit on a line and three do not. */
const spelt = (text: string): string => text.replace(/\b[ABC]\b/g, (letter) => letter.toLowerCase().repeat(45));

function expectLayout(text: string, expected = text): void {
  expect(format(spelt(text))).toBe(`${spelt(expected)}\n`);
  expect(format(spelt(expected))).toBe(`${spelt(expected)}\n`);
}

const rules = (cases: [name: string, text: string, expected?: string][]): void => {
  for (const [name, text, expected] of cases) test(name, () => expectLayout(text, expected));
};

describe("spaces", () =>
  rules([
    ["operators", "x=-a^2+f( b,c:1 )*y @ base", "x = -a ^ 2 + f(b, c: 1) * y@base"],
    ["members", "x = m( a+1 , b:2 ) . y . z [t-1]", "x = m(a + 1, b: 2).y.z[t-1]"],
    ["membership", 'x = a in[1,2] and b  not  in [ "c" ]', 'x = a in [1, 2] and b not in ["c"]'],
    ["checks", 'check "c" :a>1   where b', 'check "c": a > 1 where b'],
    ["typed parameters", 'fn f(a :m . d="x",b:e)=1', 'fn f(a: m.d = "x", b: e) = 1'],
    ["lags", "x = a[ t - 1 ] + b[q-1] + b[q -1] + c[d=e]", "x = a[t-1] + b[q-1] + b[q - 1] + c[d = e]"],
    ["literals", 'x = [1_000, .50, 1E-3, 2026M01, "a\\b\\"", 2pp, 3 bp]'],
    ["units", "output x = 5 %*100  EUR/tonne/ y in EUR / tonne", "output x = 5% * 100 EUR/tonne / y in EUR/tonne"],
    [
      "ranges",
      "shock s ( a=1 ) { x+=a during 2026 .. where b }",
      "shock s(a = 1) {\n  x += a during 2026.. where b\n}",
    ],
    ["open starts", "estimate e by 2sls during..2020{\n\n}", "estimate e by 2sls during ..2020 {}"],
    ["reductions", "x = sum(a over(d,e)where b,)", "x = sum(a over (d, e) where b)"],
    ["the author's brackets", "x = ((a * b)) + (c)"],
    ["blank lines", "\n\na = 1\n\n\n\nsolve {\n\n\tb = 2\n\n}\n\n", "a = 1\n\nsolve {\n  b = 2\n}"],
  ]));

describe("long lines", () =>
  rules([
    ["a short statement is joined", "x = a +\n  b", "x = a + b"],
    ["a value moves down whole", "A = f(B, C)", "A =\n  f(B, C)"],
    ["a sum breaks before its signs", "x = 2 * A + B / 3 - C", "x =\n  2 * A\n  + B / 3\n  - C"],
    ["a term a line stays so", "x =\n  a\n  + b\n  - c"],
    ["a short factor stays by its bracket", "x = 0.5 * (A + B + C) / f(y)", "x = 0.5 * (\n  A\n  + B\n  + C\n) / f(y)"],
    ["a fraction breaks at its bar", "x = (A + B) / (B + C)", "x =\n  (A + B)\n  / (B + C)"],
    ["cases", "x = if a then A else if b then B else C", "x =\n  if a then A\n  else if b then B\n  else C"],
    ["cases written apart stay so", "x = (\n  if a then 1\n  else 2\n)"],
    ["a long case", "x = if A > B then C else 0", "x =\n  if A > B\n    then C\n  else 0"],
    ["conditions", 'check "c": A > 0 and B > 0 and C > 0', 'check "c":\n  A > 0\n  and B > 0\n  and C > 0'],
    ["arguments", "x = f(A, B, c: C)", "x = f(\n  A,\n  B,\n  c: C,\n)"],
    ["clauses", "x = sum(A * B over d where C)", "x = sum(\n  A * B\n  over d\n  where C\n)"],
    ["a matrix in rows", "m = [[1, 0],\n[0, 1]]", "m = [\n  [1, 0],\n  [0, 1],\n]"],
    ["a long matrix", "m = [[A, 0], [B, 1], [C, 2]]", "m = [\n  [A, 0],\n  [B, 1],\n  [C, 2],\n]"],
    [
      "numbers are filled",
      `x = [${"0.25, ".repeat(30)}]`,
      `x = [\n ${" 0.25,".repeat(19)}\n ${" 0.25,".repeat(11)}\n]`,
    ],
    ["files", "data d from A, B, C {\nkey t\n}", "data d from A, B,\n    C {\n  key t\n}"],
    ["no break where a new equation would start", "coef A = 1, B = 2, C = 3"],
    ["no break after `return`", "fn f() { return A + B + C }", "fn f() {\n  return A\n    + B\n    + C\n}"],
  ]));

describe("comments", () =>
  rules([
    [
      "pitfall 18: a comment after an operator survives, and the code is still formatted",
      "loss=pd*   # chance of default\nlgd*  # share lost\nead",
      "loss =\n  pd # chance of default\n  * lgd # share lost\n  * ead",
    ],
    ["above a term", "x = a +\n# why b\nb", "x =\n  a\n  # why b\n  + b"],
    ["after `=`", "x = # why\n1", "x = # why\n  1"],
    ["in brackets", "x = [ # first\n1 # one\n, 2\n# last\n]", "x = [ # first\n  1, # one\n  2,\n  # last\n]"],
    ["in empty brackets", "x = f(\n  # nothing\n)"],
    ["round a block", "solve { # head\n  x = 1 # tail\n\n  # end\n} # after\n# the last word"],
    ["alone in a block", "scenario s {\n  # to come\n}"],
    ["attached and detached", "# detached\n\n\n\n# attached  \nx = 1", "# detached\n\n# attached\nx = 1"],
    ["above a coefficient", "coef a,\n  # the slope\n  b"],
    ["alone in a file", "  #only", "#only"],
    ["beyond the margin", "x = f(a, b) # A B C"],
  ]));

test("an empty file stays empty", () => expect(format(" \n\n")).toBe(""));

test("every line ends as the first does", () => {
  expect(format("# a\r\nx=1\ny=2")).toBe("# a\r\nx = 1\r\ny = 2\r\n");
  expect(format("# a\nx=1\r\n")).toBe("# a\nx = 1\n");
});

test("a syntax error is thrown", () => expect(() => format("x = (1 +")).toThrow(DuressError));

test("the longest sum and the deepest brackets that parse are formatted", () => {
  expect(format(`x = ${Array(1000).fill("a").join("+")}`)).toBe(`x =\n  a\n${"  + a\n".repeat(999)}`);
  const deep = `x=${"2*(".repeat(199)}a${")".repeat(199)}`;
  expect(format(deep).replace(/\s/g, "")).toBe(deep);
});

test.each(["book", "paths", "copula"])("bench/%s.dur is in the standard layout", (name) => {
  const text = readFileSync(join(ROOT, `bench/${name}.dur`), "utf8");
  expect(format(text)).toBe(text);
});
