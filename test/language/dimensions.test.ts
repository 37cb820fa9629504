import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, run, valuesOf } from "../support.js";

const RATINGS = `dim rating = ["A", "B", "D"]
dim to = rating
param share over rating = [70%, 30%, 0]
param move over (rating, to) = [[0.9, 0.08, 0.02], [0.1, 0.8, 0.1], [0, 0, 1]]
`;

const BOOK = `dim bank
dim sector = ["energy", "steel", "retail"]
param beta over sector = [2, 3, 4]
portfolio loans from "loans.csv" {
  key id
  bank: bank
  sector: sector
  ead: number
  secured: bool
  note: text
`;
const files = {
  "loans.csv":
    "id,bank,sector,ead,secured,note\nx,Z,steel,10,true,ok\ny,A,energy,20,false,late\nz,Z,energy,40,true,ok\n",
};

describe("subscripts", () => {
  test("select, rename and transpose", async () => {
    const result = await run(`${RATINGS}output one = move[rating = "B", to = "D"]
output stay = move[to = rating]
output back = move[rating = to, to = rating]
output next = sum(share * move over rating)[to = rating]`);
    expect(valuesOf(result, "one")).toEqual([0.1]);
    expect(cellsOf(result, "stay")).toEqual({ A: 0.9, B: 0.8, D: 1 });
    expect(cellsOf(result, "back")["D,A"]).toBe(0.02);
    expectClose(valuesOf(result, "next"), [0.66, 0.296, 0.044]);
  });

  test("labels are ordered, step, and can be outputs", async () => {
    const result = await run(
      `${RATINGS}output worse = min(rating + 1, "D")\noutput good = rating <= "B"\noutput at = position(rating)\noutput moved = sum(share by worse)`,
    );
    expect(["worse", "good", "at", "moved"].map((name) => valuesOf(result, name))).toEqual([
      ["B", "D", "D"],
      [true, true, false],
      [1, 2, 3],
      [0, 0.7, 0.3],
    ]);
  });

  test("text chosen by a condition serves as a label", async () => {
    const result = await run(`${RATINGS}dim n = 1..2\npick = if n == 1 then "B" else "A"\noutput x = share[pick]`);
    expect(valuesOf(result, "x")).toEqual([0.3, 0.7]);
  });

  test("numbered dimensions are read by their numbers", async () => {
    const result = await run(
      "dim term = [1, 5, 10]\ndim n = 3..5\nrate = term / 100\noutput x = rate[5] + (n * n)[4]\noutput run_up = cumsum(term over term)",
    );
    expect([valuesOf(result, "x"), cellsOf(result, "run_up")]).toEqual([[16.05], { 1: 1, 5: 6, 10: 16 }]);
  });

  test("a step off the end is an error unless it is guarded", async () => {
    expect((await errorsOf("dim n = 1..3\ny = 2 * n\noutput x = y[n-1]"))[0].code).toBe("D507");
    expect(valuesOf(await run("dim n = 1..3\ny = 2 * n\noutput x = if n == 3 then 0 else y[n+1]"), "x")).toEqual([
      4, 6, 0,
    ]);
  });
});

describe("portfolios", () => {
  test("labels from data come in order of first appearance, and a column joins", async () => {
    const result = await run(
      `${BOOK} risk = ead * beta[sector]\n}\noutput x = sum(loans.risk by loans.bank)\noutput loans.risk`,
      { files },
    );
    expect(Object.entries(cellsOf(result, "x"))).toEqual([
      ["Z", 110],
      ["A", 40],
    ]);
    expect(cellsOf(result, "loans.risk")).toEqual({ x: 30, y: 40, z: 80 });
  });

  test("a row formula can use a total, and a column hides its dimension except after over", async () => {
    const result = await run(
      `${BOOK} output share = ead / sum(ead by bank)[bank]\n output scaled = beta[sector] / sum(beta over sector)\n one = 1\n}\noutput rows = sum(loans.one over loans)`,
      { files },
    );
    expect(valuesOf(result, "loans.share")).toEqual([0.2, 1, 0.8]);
    expect(valuesOf(result, "loans.scaled")).toEqual([3 / 9, 2 / 9, 2 / 9]);
    expect(valuesOf(result, "rows")).toEqual([3]);
  });

  test.each([
    ["sum(loans.ead over loans where loans.secured)", [50]],
    ['sum(loans.ead over loans where loans.note == "late")', [20]],
    ["sum(loans.ead by loans.sector)", [60, 10, 0]],
    ["sum(loans.ead by (loans.bank, loans.sector))", [40, 10, 0, 20, 0, 0]],
    ["mean(loans.ead by loans.bank)", [25, 20]],
    ["max(loans.ead by loans.bank)", [40, 20]],
    ["min(loans.ead over loans)", [10]],
    ["product(loans.ead over loans)", [8000]],
    ["count(loans)", [3]],
    ["count(loans by loans.sector)", [2, 1, 0]],
    ["count(loans.ead > 15 over loans)", [2]],
    ["any(loans.secured by loans.bank)", [true, false]],
    ["all(loans.secured by loans.sector)", [false, true, true]],
    ["sd(loans.ead over loans where loans.secured)", [Math.sqrt(450)]],
    ["quantile(loans.ead over loans, 75%)", [30]],
    ["quantile(loans.ead by loans.bank, 50%)", [25, 20]],
    ["coalesce(mean(loans.ead by loans.sector), -1)", [30, 10, -1]],
    ["cumsum(loans.ead over loans)", [10, 30, 70]],
    ["last(loans.ead over loans)", [40]],
    ['loans.ead["y"]', [20]],
  ])("%s", async (expression, expected) => {
    expect(valuesOf(await run(`${BOOK}}\noutput x = ${expression}`, { files }), "x")).toEqual(expected);
  });

  test("a key that moves over time groups within each period", async () => {
    const result = await run(
      `time 2026..2027\ndim stage = ["good", "bad"]\n${BOOK} state = if ead * (t - 2025) > 30 then "bad" else stage["good"]\n}\noutput x = sum(loans.ead by loans.state)`,
      { files },
    );
    expect(cellsOf(result, "x")).toEqual({ "good,2026": 30, "bad,2026": 40, "good,2027": 10, "bad,2027": 60 });
  });

  test("pitfall 3: unmatched keys stop the run with their names and row count, unless a default is written", async () => {
    const program = (fallback) =>
      `${BOOK}}\ndata banks from "banks.csv" {\n key bank\n weight: number ${fallback}\n}\noutput x = sum(loans.ead * banks.weight[loans.bank] over loans)`;
    const options = { files: { ...files, "banks.csv": "bank,weight\nA,2\n" } };
    expect((await errorsOf(program(""), options))[0].message).toBe(
      'unmatched key: `banks.weight` has no bank "Z", in 2 of the 3 rows of `loans`',
    );
    expect(valuesOf(await run(program("default 1"), options), "x")).toEqual([90]);
  });

  test("a row without a group does not drop out of a grouped total", async () => {
    const [{ code, place }] = await errorsOf(`${BOOK}}\noutput x = sum(loans.ead by loans.bank)`, {
      files: { "loans.csv": `${files["loans.csv"]}w,,steel,1,true,ok\n` },
    });
    expect([code, place.line, place.column]).toEqual(["D504", 5, "bank"]);
  });
});

test.each([
  ["position(term)", [1, 2, 3]],
  ["x[term = min(2 * term, 4)]", [20, 40, 40]],
  ["if term == 1 then 0 else term[previous(term)]", [0, 1, 2]],
  ["if term == 4 then 0 else x[next(term)]", [20, 40, 0]],
  ["ahead", [70, 60, 40]],
  ["first(x over term where x > 10)", [20]],
  ["last(x over term where x < 40)", [20]],
  ["last(x by side)", [20, 40]],
  ["first(x by side)", [10, 40]],
])("along a list of numbers, %s", async (expression, expected) => {
  const program = `dim term = [1, 2, 4]
dim half = 1..2
x over term = [10, 20, 40]
side = half[half = 1 + (term > 2)]
terminal ahead = 0
ahead = x + ahead[next(term)]
output y = ${expression}`;
  expect(valuesOf(await run(program), "y")).toEqual(expected);
});

test("a second calendar interpolates from the year before the horizon, and can lag a constant", async () => {
  const result = await run(`time 2019..2020
dim q = 2019Q1..2020Q4
init g = 1
g = g[t-1] + 1
fn change(x) = x - x[q-1]
output y = interpolate(g by q) + change(7)`);
  expect(valuesOf(result, "y")).toEqual([1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3]);
});
