// The declarations that are printed for data files.

import { expect, test } from "vitest";
import { compileSource } from "../../compiler/compile.js";
import { declarationFor } from "../../report/declaration.js";
import { describeFile } from "../../runtime/data/read/index.js";
import { sourceOf, type Content } from "./support.js";
import { workbook } from "./workbooks.js";

const FILES: Record<string, Content> = {
  "series.csv": "Date,Unemployment rate,3-month rate,if\n2026-03-31,4.1%,3.5,yes\n2026-06-30,4.3%,,no\n",
  "panel.csv": "bank,year,cet1\nA,2025,1.5\nA,2026,2.5\nB,2025,3.5\n",
  "loans.csv": `loan_id,grade,balance\n${Array.from({ length: 300 }, (_, row) => `L${row},${"ABC"[row % 3]},${row}.5\n`).join("")}`,
  "wide.csv": "Country,Unit,2020,2025\nFR,%,1.5,2\nDE,%,3,4\nTotal,%,4.5,6\n",
  "migration.csv": "from,name,A,B\nA,Good,0.9,0.1\nB,Bad,0.2,0.8\n",
  "dated.csv": "issued,due year,x\nMar-2018,2020,1\nMar-2018,2020,2\nApr-2018,2021,2\n",
  "headless.csv": "1.5,2\n1.5,4\n",
  "repeated.csv": "k,x,x\na,1,2\nb,3,4\n",
  "ambiguous.csv": 'k,x\na,"1,234"\n',
  "book.xlsx": workbook({
    Notes: [["Read me"]],
    Data: [
      ["sector", "beta"],
      ["Energy", 1.5],
      ["Steel", 2],
    ],
  }),
};

test.each(Object.keys(FILES))("for %s", async (name) => {
  const text = declarationFor(await describeFile(sourceOf(FILES[name], name), {}), name);
  expect(text).toMatchSnapshot();
  await compileSource({ path: "main.dur", text }, () => Promise.reject(new Error("nothing is imported")));
});

test("a type is proved on the whole file, not guessed from its first rows", async () => {
  const { columns, remarks } = await describeFile(sourceOf(`k,x,y\n${"a,1,\n".repeat(500)}a,withheld,2\n`), {});
  expect(columns).toMatchObject([
    { type: "label", distinct: 1 },
    { type: "label" },
    { type: "number", hasMissing: true },
  ]);
  expect(remarks).toMatchObject([{ code: "D431", place: { line: 502 } }]);
});
