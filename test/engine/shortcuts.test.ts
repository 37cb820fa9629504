// Compares the evaluators' own arrays, so that cells without a value are compared too.

import { expect, test } from "vitest";
import { compile, DuressError } from "../../api/node.js";
import { evaluate } from "../../runtime/engine/evaluate.js";
import { interpret } from "../../runtime/reference/interpreter.js";
import { prepare, requestsOf } from "../../runtime/run.js";
import { expectClose } from "../support.js";
import { aimedProgram, AIMS } from "./aimed-programs.js";

const SIZES = [1, 2, 3, 13, 3, 257, 2, 258];
const MOST_INTERPRETED = { products: 3, sparse: 3, nested: 3 };

/** Undefined for a program that is refused, as some recursions and nested blocks are. */
async function requestsFor({ text, files }) {
  try {
    const program = await compile({ path: "main.dur", text }, { files });
    return { host: program.host, requests: requestsOf(await prepare(program, { host: program.host })) };
  } catch (failure) {
    if (failure instanceof DuressError) return undefined;
    throw failure;
  }
}

const cellsOf = (arrays) => arrays.flatMap((values) => [...values]);

test.each(Object.keys(AIMS))("%s: the interpreter agrees, and no shortcut changes a bit", async (aim) => {
  let compared = 0;
  for (const [seed, wanted] of SIZES.entries()) {
    const size = aim === "nested" || aim === "widening" ? Math.min(wanted, 19) : wanted;
    const program = aimedProgram(aim, seed, size);
    const { host, requests } = (await requestsFor(program)) ?? {};
    if (!requests) continue;
    const plain = cellsOf(await evaluate(requests, { host, threads: 1 }));
    const asLarge = { host, threads: size > 256 ? 3 : 1, parallelFromNanoseconds: 0, largeCells: 0 };
    expectClose(cellsOf(await evaluate(requests, asLarge)), plain, 0);
    if (size <= (MOST_INTERPRETED[aim] ?? 13))
      expectClose(plain, cellsOf(await interpret(requests)), aim === "nested" ? 1e-6 : 1e-9, 1);
    compared++;
  }
  expect(compared).toBeGreaterThan(SIZES.length / 2);
});
