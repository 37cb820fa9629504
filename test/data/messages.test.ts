// One program for each way in which rows can fail to fit their keys and dimensions, with its message as users see it.

import { expect, test } from "vitest";
import { messageOf } from "../support.js";

const table = (preamble, head, ...body) => [preamble, `${head} {`, ...body.map((line) => `  ${line}`), "}"].join("\n");
const diagonal = Array.from({ length: 700 }, (_, at) => `l${at},b${at},s${at},1\n`).join("");

const CASES = {
  "D450 two rows with one key": [
    table("time 2026..2026\ndim bank", 'data d from "a.csv"', "key bank", "key t", "x: number"),
    "bank,t,scenario,x\nA,2026,baseline,1\nA,2026,adverse,2\n",
  ],
  "D450 several rows and no key": [table("", 'data d from "a.csv"', "x: number"), "name,x\na,1\nb,2\n"],
  "D450 in a portfolio": [table("", 'portfolio d from "a.csv"', "key id", "x: number"), "id,x\nL1,1\nL2,2\nL1,3\n"],
  "D451 a revised history": [
    table("time 2026Q1..2026Q1", 'data d from "a.csv", "b.csv"', "key t", "x: %"),
    "t,x\n2025Q3,4.3\n2025Q4,4.4\n",
    "t,x\n2025Q4,4.5\n2026Q1,5.9\n",
  ],
  "D451 about a label": [
    table("dim bank", 'data d from "a.csv", "b.csv"', "key bank", "x: text"),
    "bank,x\nA,large\n",
    "bank,x\nA,small\n",
  ],
  "D452 numbers outside a range": [
    table("dim stage = 1..3", 'portfolio d from "a.csv"', "x: stage"),
    "id,x\na,1\nb,4\nc,0\nd,4\n",
  ],
  "D452 a link to no row": [
    table(
      table("", 'portfolio banks from "b.csv"', "key id", "size: number"),
      'portfolio d from "a.csv"',
      'x: banks from "lender"',
    ),
    "lender,amount\nNorth,1\nSuoth,2\n",
    "id,size\nNorth,10\nSouth,20\n",
  ],
  "D453 years in a quarterly column": [
    table("time 2026Q1..2026Q4", 'portfolio d from "a.csv"', 'x: period from "due"'),
    "id,due\na,2027\nb,2029\n",
  ],
  "D454 a sparse list": [
    table(
      "dim lender\ndim borrower\ndim security",
      'data d from "a.csv"',
      "key lender",
      "key borrower",
      "key security",
      "x: number",
    ),
    `lender,borrower,security,x\n${diagonal}`,
  ],
  "D455 a filter by a dimension with no labels": [
    table("dim sector", 'portfolio d from "a.csv"', "where sector in sector", "x: number"),
    "sector,x\nSteel,1\n",
  ],
};

test.each(Object.keys(CASES))("%s", async (name) => {
  const [declaration, a, b = ""] = CASES[name];
  const message = await messageOf(`${declaration.trim()}\noutput x = d.x`, { files: { "a.csv": a, "b.csv": b } });
  expect(message).toContain(`error[${name.slice(0, 4)}]`);
  expect(message).toMatchSnapshot();
});
