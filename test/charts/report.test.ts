import { readFileSync } from "node:fs";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { compile, run, toFile } from "../../api/node.js";
import { bytesOf, MIXED, numbered, output, resultOf } from "../report/results.js";
import { ROOT } from "../support.js";
import { all } from "./drawn.js";

const ODD = "<script>alert(1)</script>";
const FILES = {
  "/home/models/shocks.dur": `param rate = 1%
# Rates jump.
shock jump(size) {
  rate += size during 2027..
}
shock unused { rate = 0% }
# A mild case.
scenario mild { rate = 2% }
time 2026..2028`,
};
const MAIN = `# Rates ${ODD}
#
# What \`rate\` does ${ODD}.

import "./shocks.dur" as shocks
dim bank = ["${ODD}", "b"]
# How far ${ODD}.
param size = 2%
# Worse ${ODD}.
scenario severe {
  apply shocks.jump(size) # ${ODD}
}
# The cost ${ODD}.
output cost = shocks.rate * (if bank == "b" then 2 else 1) in %
output note = "${ODD}"
check "cheap ${ODD}": cost < 5%
check "positive": cost > 0
`;

async function written(text, format = "html", options = {}) {
  const program = await compile({ path: "/home/models/main.dur", text }, { files: FILES, ...options });
  const blocks = [];
  for await (const block of toFile(await run(program, { threads: 1 }), format, program)) blocks.push(block);
  return Buffer.concat(blocks).toString();
}

const pageOf = (text) => parseHTML(text).document;
const contents = (element, selector) => all(element, selector).map(({ textContent }) => textContent);
const rowsOf = (page, selector) => all(page, `${selector} tr`).map((row) => contents(row, "th, td"));

test("a report holds the program's comment, assumptions, results, checks and manifest", async () => {
  const page = pageOf(await written(MAIN, "html", { set: { size: "3%" } }));
  expect(contents(page, "h1, header p")).toEqual([`Rates ${ODD}`, `What rate does ${ODD}.`]);
  expect(contents(page, "h2")).toEqual(["Assumptions", "Results", "Checks", "Imported parameters", "Manifest"]);
  expect(contents(page, "#assumptions section p")).toEqual(expect.arrayContaining(["A mild case.", `Worse ${ODD}.`]));
  expect(contents(page, "#assumptions pre").toSorted()).toEqual([
    "# Rates jump.\nshock jump(size) {\n  rate += size during 2027..\n}",
    "scenario mild { rate = 2% }",
    `scenario severe {\n  apply shocks.jump(size) # ${ODD}\n}`,
  ]);
  expect(rowsOf(page, "#assumptions")[1]).toEqual(["size", "3%in place of 2%", `How far ${ODD}.`]);
  expect(rowsOf(page, "#output-cost")).toContainEqual(["severe", ODD, "1", "4", "4"]);
  expect(contents(page, "#output-note p")).toEqual([`${ODD} in every scenario`]);
  expect(rowsOf(page, "#checks").slice(1)).toEqual([
    [`cheap ${ODD}`, "✗ fails in severe"],
    ["positive", "✓ holds in every scenario"],
  ]);
  expect(contents(page, "#checks pre")[0]).toContain("main.dur:16");
  expect(rowsOf(page, "#manifest")[2]).toEqual(["shocks.dur", expect.stringMatching(/^[0-9a-f]{64}$/)]);
});

test("a report has no script, no outside reference and no path of the machine, and repeats byte for byte", async () => {
  const text = await written(MAIN);
  const page = pageOf(text);
  expect(text).not.toMatch(/<script|<link|<img|<iframe|\ssrc=|url\(|@import|https?:\/\/|\/home\//);
  const links = all(page, "[href]").map((link) => link.getAttribute("href"));
  const outside = links.filter((link) => !link.startsWith("#") || !page.getElementById(link.slice(1)));
  expect(outside).toEqual([expect.stringMatching(/^data:image\/svg\+xml/)]);
  const saved = decodeURIComponent(outside[0].replace(/^.*?,/, ""));
  expect(saved).toBe(await written(MAIN, "svg"));
  expect(saved).not.toMatch(/<script|href/);
  expect(await written(MAIN)).toBe(text);
});

test("a comment directly above the imports opens the report, and warnings are listed", async () => {
  const page = pageOf(await written('# About it.\nimport "./shocks.dur" as shocks\noutput x = 1'));
  expect(contents(page, "h1, header p")).toEqual(["models", "About it."]);
  expect(contents(page, "#warnings pre")[0]).toContain("warning[D266]");
});

test("a table summarises paths, and says when it is cut", async () => {
  const paths = output("loss", ["path"], { baseline: [[numbered(101)], numbered(101).map(Number)] });
  const long = output("size", ["firm"], { baseline: [[numbered(500)], numbered(500).map(Number)] });
  const page = pageOf(String(await bytesOf(resultOf(paths, long), "html")));
  expect(
    rowsOf(page, "#output-loss")
      .slice(1)
      .map((row) => row.join(" ")),
  ).toEqual(["mean 51", "1% 2", "5% 6", "median 51", "95% 96", "99% 100"]);
  expect(contents(page, "#output-size p.note")[0]).toContain("Showing 40 of 500 rows");
});

test("a result without its program, with values of every kind, still gives a report", async () => {
  const page = pageOf(String(await bytesOf(MIXED, "html")));
  expect(all(page, ".output")).toHaveLength(MIXED.outputs.length);
  expect(rowsOf(page, "#parameters")[1]).toEqual(["lgd", "-60%"]);
});

test("an .svg file with nothing to draw is an error", async () => {
  await expect(written("output x = 1", "svg")).rejects.toThrow("no output has a chart");
});

test("the manual's program gives the charts that it names", async () => {
  const [, text] = /```duress\n([^]*?)```/.exec(readFileSync(`${ROOT}docs/reports.md`, "utf8"));
  const charts = all(pageOf(await written(text)), "[data-chart]").map((chart) => chart.getAttribute("data-chart"));
  expect(charts).toEqual(["lines", "waterfall", "histogram"]);
});
