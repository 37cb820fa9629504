// Each thing that cannot be translated has its message, with the line.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { positionOf } from "../../diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../report/diagnostics.js";
import { ROOT } from "../support.js";
import { csvOf, identity, modelOf, refusalOf, SERIES, type Options } from "./support.js";

const SOUND = identity("y = a");
const BEHAVIOURAL = "BEHAVIORAL> b TSRANGE 2017 1 2022 1\nEQ> b = b0 + b1*a\nCOEFF> b0 b1\nERROR> AUTO(1)";

const fitted = (...lines: string[]): string => modelOf("BEHAVIORAL> y", "EQ> y = b0 + b1*a", ...lines);

const MISTAKES: Record<string, string | [string, Options]> = {
  "D103 an open bracket": modelOf(identity("y = LOG(a +\n b")),
  "D107 a chain of comparisons": modelOf(identity("y = a", "0 < c < 1")),
  "D109 deep brackets": modelOf(identity(`y = ${"(".repeat(5000)}a${")".repeat(5000)}`)),
  "D110 an endless sum": modelOf(identity(`y = ${"a +\n".repeat(5000)}a`)),
  "D601 an R script": `model <- "MODEL\n${SOUND}\nEND"`,
  "D601 an empty file": "",
  "D602 a file cut short": `MODEL\n${SOUND}`,
  "D603 a second model": `${modelOf(SOUND)}\n${modelOf(SOUND)}`,
  "D604 a misspelt keyword": modelOf(SOUND, "IDENTIY> x\nEQ> x = b"),
  "D604 prose": modelOf("Demand side", SOUND),
  "D605 autocorrelated errors": modelOf(BEHAVIOURAL, identity("y = b")),
  "D606 an equation with no identity": modelOf("EQ> x = a", SOUND),
  "D606 coefficients in an identity": modelOf(SOUND, "COEFF> a"),
  "D607 no equation": modelOf("IDENTITY> y"),
  "D608 two conditions": modelOf(identity("y = a", "c > 0"), "IF> c < 1"),
  "D609 a hanging operator": modelOf(identity("y = a +")),
  "D609 a comment after an equation": modelOf(identity("y = a $ demand")),
  "D609 one equals sign": modelOf(identity("y = a", "c = 0")),
  "D610 an unknown function": modelOf(identity("y = SQRT(a)")),
  "D610 a misspelt function": modelOf(identity("y = TSDELTLOG(a)")),
  "D611 a base for a logarithm": modelOf(identity("y = LOG(a, 10)")),
  "D612 a negative lag": modelOf(identity("y = TSLAG(a, -1)")),
  "D612 a window that varies": modelOf(identity("y = MOVAVG(a, b)")),
  "D613 another variable on the left": modelOf(identity("a = y")),
  "D613 two functions on the left": modelOf(identity("TSDELTA(LOG(y)) = a")),
  "D614 two equations": modelOf(SOUND, identity("y = b")),
  "D615 no equations": modelOf("$ To do"),
  "D616 an exogenous variable": [modelOf(identity("y = taxes")), { data: csvOf({ taxe: SERIES.a }) }],
  "D616 a variable in other letter case": modelOf(identity("y = a + A")),
  "D616 a lag": modelOf("IDENTITY> k\nEQ> k = TSLAG(k) + a"),
  "D616 a case left open": modelOf("IDENTITY> k\nEQ> k = a\nIF> c > 0"),
  "D616 tracking": [modelOf("IDENTITY> k\nEQ> k = a"), { track: true }],
  "D617 pi as a series": [modelOf(identity("y = pi")), { data: csvOf({ pi: SERIES.a }) }],
  "D618 a panel": [modelOf(SOUND), { data: "year,country,a\n2020,DE,1\n2020,FR,2\n2021,DE,3\n2021,FR,4\n" }],
  "D618 a row of totals": [modelOf(SOUND), { data: `${csvOf(SERIES)}\nTotal,27.75,51,1.25,125.5\n` }],
  "D619 quarterly data": [modelOf(SOUND), { data: "date,a\n2020Q1,1\n2020Q2,2\n" }],
  "D606 a condition on a behavioural equation": fitted("COEFF> b0 b1", "IF> c > 0"),
  "D609 a sample with no end": modelOf("BEHAVIORAL> y TSRANGE 2017 1", "EQ> y = b0", "COEFF> b0"),
  "D616 a regressor": modelOf("IDENTITY> k\nEQ> k = 2*a", "BEHAVIORAL> y\nEQ> y = b1*k\nCOEFF> b1"),
  "D620 no coefficients": fitted(),
  "D621 a coefficient twice": fitted("COEFF> b0 b1 b0"),
  "D621 a spare coefficient": fitted("COEFF> b0 b1 b2"),
  "D621 an exponent": modelOf("BEHAVIORAL> y\nEQ> y = b0 + a^b1\nCOEFF> b0 b1"),
  "D621 a restriction on a series": fitted("COEFF> b0 b1", "RESTRICT> b1 + a = 1"),
  "D621 lags of the constant": fitted("COEFF> b0 b1", "PDL> b0 1 3"),
  "D621 lags twice": fitted("COEFF> b0 b1", "PDL> b1 1 3", "PDL> b1 1 2"),
  "D622 a quarter in yearly data": modelOf("BEHAVIORAL> y TSRANGE 2017 1 2022 4", "EQ> y = b0", "COEFF> b0"),
  "D622 a sample backwards": modelOf("BEHAVIORAL> y TSRANGE 2022 1 2017 1", "EQ> y = b0", "COEFF> b0"),
  "D623 a product": fitted("COEFF> b0 b1", "RESTRICT> b0*b1 = 1"),
  "D623 a lag beyond the last": fitted("COEFF> b0 b1", "PDL> b1 1 3", "RESTRICT> LAG(b1, 3) = 0"),
  "D624 a contradiction": fitted("COEFF> b0 b1", "RESTRICT> b1 = 1", "2*b1 = 3"),
  "D625 too few lags": fitted("COEFF> b0 b1", "PDL> b1 2 2"),
  "D626 no constant": fitted("COEFF> b0 b1", "IV> b", "IV> c"),
  "D627 an identity too": fitted("COEFF> b0 b1", identity("y = b", "c > 0")),
};

test.each(Object.entries(MISTAKES))("%s", async (name, mistake) => {
  const diagnostics = await (typeof mistake === "string" ? refusalOf(mistake) : refusalOf(...mistake));
  expect(diagnostics.map(({ code }) => code)).toEqual([name.slice(0, 4)]);
  expect(renderDiagnostics(diagnostics)).toMatchSnapshot();
});

test("every message has a bad model", () => {
  const codes = readFileSync(`${ROOT}diagnostics/bimets.ts`, "utf8").match(/(?<=")D\d{3}(?=")/g)!;
  expect(Object.keys(MISTAKES).map((name) => name.slice(0, 4))).toEqual(expect.arrayContaining(codes));
});

test("all mistakes come in one go, in the order of their lines", async () => {
  const model = modelOf(identity("y = SIN(a) + COS(w)"), BEHAVIOURAL, "IDENTITY> z\nEQ> z = * y", "WHEN> c > 0");
  const found = (await refusalOf(model)).map(
    ({ code, labels: [{ span }] }) => `${code} ${positionOf(span.source, span.start).line}`,
  );
  expect(found).toEqual(["D610 3", "D610 3", "D616 3", "D605 7", "D609 9", "D604 10"]);
});
