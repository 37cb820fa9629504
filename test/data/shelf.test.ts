import { expect, test } from "vitest";
import { compile, nodeHost, positionOf } from "../../api/node.js";
import { Shelf } from "../../runtime/data/shelf.js";
import { fileOf } from "../../runtime/files.js";
import { runProgram } from "../../runtime/run.js";
import { valuesOf } from "../support.js";

const BOOK = "grade,rate,size\nB,5,10\nA,2.5,20\nB,10,40\n";
const program = (columns = "rate: %", rest = "") => `dim grade = ["A", "B"]
portfolio loans from "book.csv" {
  grade: grade
  ${columns}
}
output x = sum(loans.rate by loans.grade)
${rest}`;

/** Runs one edit after another, and says of each whether it read the file for more than its hash. */
function sitting() {
  const shelf = new Shelf();
  return async (text, book = BOOK) => {
    const file = fileOf("book.csv", new TextEncoder().encode(book));
    let wasRead = false;
    const host = {
      ...nodeHost,
      open: async () => ({ ...file, read: (...where) => ((wasRead = true), file.read(...where)) }),
      hash: () => nodeHost.hash(file),
    };
    const result = await runProgram(await compile({ path: "main.dur", text }), { host, shelf });
    return { wasRead, x: valuesOf(result, "x"), result };
  };
}

test("a table is read once while the equations change, and is not converted twice", async () => {
  const edit = sitting();
  const first = await edit(program());
  expect(first).toMatchObject({ wasRead: true, x: [0.025, 0.05 + 0.1] });
  const second = await edit(`# A comment.\n${program(undefined, "output y = 1")}`);
  expect(second).toMatchObject({ wasRead: false, x: first.x });
  expect(second.result.manifest.files["book.csv"]).toBe(first.result.manifest.files["book.csv"]);
});

test("a new unit applies to the table that is kept", async () => {
  const edit = sitting();
  await edit(program("rate: bp"));
  expect(await edit(program("rate: number"))).toMatchObject({ wasRead: false, x: [2.5, 15] });
});

test.each([
  ["a cell of the same length", program("rate: number"), BOOK.replace("2.5", "3.5"), [3.5, 15]],
  ["a header", program('rate: number from "size"'), BOOK, [20, 50]],
  ["a filter", program('rate: number\n  where "size" < 30'), BOOK, [2.5, 5]],
  ["the labels", program("rate: number").replace('"A", "B"', '"B", "A"'), BOOK, [15, 2.5]],
])("it is read again after a change to %s, and the old one is dropped", async (_, text, book, x) => {
  const edit = sitting();
  await edit(program("rate: number"));
  expect(await edit(text, book)).toMatchObject({ wasRead: true, x });
  expect(await edit(program("rate: number"))).toMatchObject({ wasRead: true, x: [2.5, 15] });
});

test("its warnings are repeated, where the declaration now stands", async () => {
  const edit = sitting();
  const book = `${BOOK}\nchecked in May\n`;
  const linesOf = ({ result }) =>
    result.warnings.map(({ labels: [{ span }] }) => positionOf(span.source, span.start).line);
  expect(linesOf(await edit(program(), book))).toEqual([2]);
  const second = await edit(`\n\n\n${program()}`, book);
  expect([second.wasRead, linesOf(second)]).toEqual([false, [5]]);
});
