import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { format } from "../../grammar/printer/format.js";
import { svgFile } from "../../report/charts/index.js";
import { quantiles } from "../../report/charts/quantiles.js";
import { markupOf } from "../../report/charts/svg.js";
import { numbered, output } from "../report/results.js";
import { runWith } from "../support.js";
import { all, curvesIn, draw, reader, rulesIn, spansIn, texts } from "./drawn.js";

const YEARS = ["2026", "2027", "2028"];
const MODEL = `time 2026..2028
simulate 101 paths seed 1
dim bank = ["a", "b", "c"]
dim book = ["retail", "firms"]
dim percentile = [5, 50, 95]
dim term = 1..30
param k = 1
z ~ normal(0, 1)
a = position(bank) + k
b = position(book)
`;
const STRESS = "\nscenario stress {\n  k = 2\n}";

const outputOf = async (text) => (await runWith(MODEL + text)).outputs[0];

describe("the chart follows the dimensions", () => {
  test.each([
    ["k", undefined, 0],
    [`5${STRESS}\noutput k`, undefined, 0],
    [`"text"${STRESS} # no numbers\noutput k`, undefined, 0],
    [`a > 2${STRESS}`, undefined, 0],
    ["a where a < 0", undefined, 0],
    [`k${STRESS}`, "bars", 1],
    [`a${STRESS}`, "bars", 1],
    [`k * year(t)${STRESS}`, "lines", 1],
    [`a * year(t)${STRESS}`, "lines", 3],
    ["a * year(t)", "lines", 1],
    ["term * year(t)", "heatmap", 1],
    [`k / term${STRESS}`, "lines", 1],
    [`a * b${STRESS}`, "heatmap", 2],
    [`k * z${STRESS}`, "histogram", 2],
    [`k * z * year(t)${STRESS}`, "fan", 2],
    [`quantile(k * z * year(t) over path, percentile / 100)${STRESS}`, "fan", 2],
    ["year(t) / percentile", "lines", 1],
    ['a with chart: "none"', undefined, 0],
    ['a with chart: "lines"', "lines", 1],
    ['a * b with chart: "bars"', "bars", 2],
    ['a * year(t) with chart: "heatmap"', "heatmap", 1],
    ['term with chart: "histogram"', "histogram", 1],
    [`a with chart: "waterfall"${STRESS}`, "waterfall", 2],
    ["k with hurdle: 2", "bars", 1],
  ])("%j", async (text, kind, panels) => {
    const chart = draw(await outputOf(`output x = ${text}`));
    expect(chart?.getAttribute("data-chart")).toBe(kind);
    expect(chart ? all(chart, ".panel").length : 0).toBe(panels);
  });
});

describe("the marks agree with the values", () => {
  test("lines, matched by label, with periods and the unit on the axes", () => {
    const series = { baseline: [[YEARS], [10, 12, 11]], adverse: [[YEARS.slice(1)], [7, 4.5]] };
    const chart = draw(output("cet1", ["t"], series, "bnEUR"));
    expect(curvesIn(chart, "line")).toEqual([
      [10, 12, 11],
      [7, 4.5],
    ]);
    expect(texts(chart, '[aria-label="x-axis tick label"] text')).toEqual(YEARS);
    expect(texts(chart, '[aria-label="y-axis label"] text')).toEqual(["bnEUR"]);
  });

  test("a cell that is left out breaks its line", () => {
    const chart = draw(output("x", ["t"], { baseline: [[YEARS], [1, NaN, 3]] }));
    expect(chart.querySelector('[aria-label="line"] path').getAttribute("d").match(/M/g)).toHaveLength(2);
  });

  test("bars start at zero", () => {
    const chart = draw(output("x", ["bank"], { baseline: [[["a", "b"]], [3, -1]], s: [[["b"]], [2.5]] }));
    expect(spansIn(chart, "x")).toEqual([
      [0, 3],
      [-1, 0],
      [0, 2.5],
    ]);
    expect(texts(chart, "rect title")).toEqual(["a, baseline: 3.0", "b, baseline: -1.0", "b, s: 2.5"]);
  });

  test.each([
    [
      [10, 4, -6, 8],
      [
        [0, 10],
        [10, 14],
        [8, 14],
        [0, 8],
      ],
    ],
    [
      [10, 4, -6, 1],
      [
        [0, 10],
        [10, 14],
        [8, 14],
        [8, 9],
        [0, 9],
      ],
    ],
  ])("a waterfall of %j", (values, spans) => {
    const steps = output("x", ["step"], { baseline: [[["a", "b", "c", "d"]], values] });
    expect(spansIn(draw({ ...steps, chart: "waterfall" }), "x")).toEqual(spans);
  });

  test("a waterfall of too many steps still adds up", () => {
    const steps = output("x", ["step"], { baseline: [[numbered(100)], Array(100).fill(1)] });
    expect(spansIn(draw({ ...steps, chart: "waterfall" }), "x").slice(-2)).toEqual([
      [29, 100],
      [0, 100],
    ]);
  });

  test("a fan's bands are the quantiles of the paths", () => {
    const values = [1, 2, 3].flatMap((year) => numbered(101).map((_, at) => year * ((at * 37) % 101)));
    const chart = draw(output("x", ["t", "path"], { baseline: [[YEARS, numbered(101)], values] }));
    expect(curvesIn(chart, "line")).toEqual([[50, 100, 150]]);
    expect(curvesIn(chart, "area")).toEqual([
      [99, 198, 297, 3, 2, 1],
      [95, 190, 285, 15, 10, 5],
      [75, 150, 225, 75, 50, 25],
    ]);
    expect(texts(chart, ".legend text")).toEqual(["median", "25% to 75%", "5% to 95%", "1% to 99%"]);
  });

  test("a histogram holds all the paths, and marks the language's own quantile", async () => {
    const { outputs } = await runWith(`${MODEL}output z with level: 95%\noutput v = quantile(z over path, 95%)`);
    const chart = draw(outputs[0]);
    expect(rulesIn(chart, "level", "x")[0]).toBeCloseTo(outputs[1].series[0].values[0], 2);
    expect(spansIn(chart, "y").reduce((sum, [, top]) => sum + top, 0)).toBeCloseTo(100, 1);
    expect(texts(chart).join()).toContain("95% VaR");
  });

  test("a heat map's shade deepens with size, and its hue gives the sign", () => {
    const chart = draw(
      output("x", ["r", "c"], {
        baseline: [
          [
            ["a", "b"],
            ["p", "q"],
          ],
          [1, 4, -4, 2],
        ],
      }),
    );
    const cells = all(chart, '[aria-label="rect"] rect');
    expect(cells.map((cell) => cell.textContent)).toEqual(["a, p: 1", "a, q: 4", "b, p: -4", "b, q: 2"]);
    const [one, four, minusFour, two] = cells.map((cell) => Number(cell.getAttribute("fill-opacity")));
    expect([one < two, two < four, minusFour]).toEqual([true, true, four]);
    expect(cells.map((cell) => cell.getAttribute("fill") === cells[0].getAttribute("fill"))).toEqual([
      true,
      true,
      false,
      true,
    ]);
  });

  test("each scenario's hurdle is drawn in the output's unit, even far from the values", async () => {
    const text = "param least = 8%\noutput x = 20% + (t - 2026) * 1% in bp with hurdle: least";
    const chart = draw(await outputOf(`${text}\nscenario stress {\n  least = 5.5%\n}`));
    expect(rulesIn(chart, "hurdle", "y")).toEqual([800, 550]);
    expect(reader(chart, "y")(Number(chart.getAttribute("height")))).toBeLessThan(550);
    expect(texts(chart, ".legend text").slice(2)).toEqual(["hurdle 800 bp (baseline)", "hurdle 550 bp (stress)"]);
  });
});

test("selection finds the quantiles that sorting does", () => {
  const sample = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 });
  const levels = [0, 0.01, 0.05, 0.5, 0.51, 0.99, 1];
  const agrees = (values) => {
    const sorted = values.toSorted((a, b) => a - b);
    const expected = levels
      .map((level) => level * (values.length - 1))
      .map((at) => sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]));
    expect(quantiles(Float64Array.from(values), levels)).toEqual(expected);
  };
  fc.assert(fc.property(sample, agrees), { seed: 1, numRuns: 500 });
});

test("a scenario keeps its colour when others are not shown, and loses its prefix where that is clear", () => {
  const scenarios = ["baseline", "eba.adverse", "fed.adverse", "fed.severe"];
  const legend = (names) => {
    const series = Object.fromEntries(names.map((name) => [name, [[YEARS], [1, 2, 3]]]));
    const chart = draw(output("x", ["t"], series), { scenarios });
    return all(chart, ".legend line").map((line) => [line.nextSibling.textContent, line.getAttribute("stroke")]);
  };
  const whole = legend(scenarios);
  expect(whole.map(([name]) => name)).toEqual(["baseline", "eba.adverse", "fed.adverse", "severe"]);
  expect(new Set(whole.map(([, colour]) => colour)).size).toBe(4);
  expect(legend(scenarios.slice(2))).toEqual(whole.slice(2));
});

test("a million paths and thousands of labels give small charts", () => {
  const labels = numbered(1e6);
  const values = Float64Array.from(labels, (_, at) => at);
  const paths = draw({
    name: "x",
    unit: "",
    dims: ["path"],
    series: [{ scenario: "baseline", labels: [labels], values }],
  });
  expect(texts(paths)).toContain("99% VaR: 989,999");
  const firms = numbered(5000).map((number) => `firm ${number}`);
  const bars = draw(output("x", ["firm"], { baseline: [[firms], firms.map((_, at) => (at === 77 ? -1e4 : at))] }));
  expect(texts(bars, "rect title").slice(0, 2)).toEqual(["firm 78: -10,000", "firm 5000: 4,999"]);
  expect(texts(bars, ".note")).toEqual(["Showing the 30 largest of the 5,000 labels of firm."]);
  for (const chart of [paths, bars]) expect(markupOf(chart).length).toBeLessThan(30_000);
});

test("any shape, size and width gives a chart with no NaN in it", () => {
  const axes = { t: YEARS, path: numbered(5), level: ["0.05", "0.5", "0.95"], bank: ["a", "b"], one: ["only"] };
  const kinds = [undefined, "lines", "fan", "histogram", "bars", "waterfall", "heatmap"];
  const shape = fc.record({
    dims: fc.subarray(["bank", "one", "level", "t", "path"], { maxLength: 3 }),
    pool: fc.array(fc.constantFrom(0, 1, -2.5, 1e-11, 3e17, 1 + 1e-15, NaN), { minLength: 1, maxLength: 7 }),
    chart: fc.constantFrom(...kinds),
    width: fc.constantFrom(0, 400, 1600),
  });
  const draws = ({ dims, pool, chart, width }) => {
    const labels = dims.map((name) => axes[name]);
    const length = labels.reduce((cells, list) => cells * list.length, 1);
    const values = (shift) => Array.from({ length }, (_, at) => pool[(at + shift) % pool.length]);
    const drawn = draw(
      { ...output("x", dims, { baseline: [labels, values(0)], s: [labels, values(1)] }), chart },
      { width },
    );
    expect(drawn ? markupOf(drawn) : "").not.toMatch(/NaN|Infinity|undefined|(width|height)="-/);
  };
  fc.assert(fc.property(shape, draws), { seed: 1, numRuns: 200 });
}, 120_000);

test.each(["lines", "bars", "waterfall", "heatmap"])("a label in %s stays text", (chart) => {
  const label = "<script>a&b</script>";
  const drawn = draw({
    ...output(label, ["d", "t"], {
      baseline: [
        [[label, "b"], YEARS],
        [1, 2, 3, 4, 5, 7],
      ],
    }),
    chart,
  });
  expect(texts(drawn)).toContain(label);
  expect(svgFile([{ title: label, chart: drawn }])).not.toMatch(/<script|a&b|var\(/);
});

test("the formatter prints an output's options", () => {
  expect(format('output x=1 in % where true  with chart :"bars",hurdle:5.5%')).toBe(
    'output x = 1 in % where true with chart: "bars", hurdle: 5.5%\n',
  );
});
