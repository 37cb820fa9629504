import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DuressError, nodeHost, renderDiagnostics } from "../../api/node.js";
import { errorsOf, ROOT, runWith } from "../support.js";
import { FILES, MISTAKES } from "./mistakes.js";

const host = { ...nodeHost, availableMemory: () => 8e9 };

async function diagnosticsOf(text, options) {
  try {
    const { warnings, checks } = await runWith(text, { files: FILES, host, ...options });
    return [...warnings, ...checks.flatMap(({ failure }) => failure ?? [])];
  } catch (failure) {
    if (failure instanceof DuressError) return failure.diagnostics;
    throw failure;
  }
}

describe("each mistake has its message, and no other", () => {
  test.each(Object.entries(MISTAKES))("%s", async (name, mistake) => {
    const diagnostics = await diagnosticsOf(...[mistake].flat());
    expect(renderDiagnostics(diagnostics)).toMatchSnapshot();
    expect(diagnostics.map(({ code }) => code)).toEqual([name.slice(0, 4)]);
  });
});

test("every message has a bad program", () => {
  const catalogue = ["syntax", "types", "structure", "names", "run", "charts"].map((file) =>
    readFileSync(`${ROOT}diagnostics/${file}.ts`, "utf8"),
  );
  const codes = new Set(catalogue.join().match(/(?<=")D\d{3}(?=")/g));
  expect(new Set(Object.keys(MISTAKES).map((name) => name.slice(0, 4)))).toEqual(codes);
});

test("a file's errors come in one go, in order, and none follows from another", async () => {
  const errors = await errorsOf(`unit USD
dim grade = ["A", "B"]
broken = 1 +* 2
uses_broken = broken + 1 USD
param pd over grade = [1%, 2%]
a = pd["Z"]
b = 1 USD + 1
c = pdd * b
output d = a + b + c + uses_broken
p = q
q = p
`);
  expect(errors.map(({ code }) => code)).toEqual(["D101", "D211", "D204", "D301", "D260"]);
});
