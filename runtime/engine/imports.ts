// The JavaScript that kernels call: the solvers, the special functions and the fetching of columns, for this thread
// and as text for the workers.

import { isSpecial, SPECIALS } from "../../compiler/graph/operators.js";
import type { Plan } from "../../compiler/plan/plan.js";
import type { Report, SystemLayout } from "../solvers/driver.js";
import { makeSolver, solverScript } from "../solvers/index.js";
import { SPECIAL, specialScript } from "../special/index.js";

type Scalar = (a: number, b: number, c: number) => number;

/** Imports nothing, since its text is sent to the workers. */
function makeSpecial(table: Readonly<Record<string, Scalar>>, names: readonly string[], memory: WebAssembly.Memory) {
  const heap = new Float64Array(memory.buffer);
  return (number: number, target: number, a: number, b: number, c: number, count: number): void => {
    const compute = table[names[number]];
    for (let at = 0; at < count; at++)
      heap[(target >>> 3) + at] = compute(heap[(a >>> 3) + at], heap[(b >>> 3) + at], heap[(c >>> 3) + at]);
  };
}

/** Imports nothing either. */
function makeFetch(memory: WebAssembly.Memory, columns: readonly Float64Array[]) {
  const heap = new Float64Array(memory.buffer);
  return (column: number, first: number, count: number, target: number): void =>
    heap.set(columns[column].subarray(first, first + count), target >>> 3);
}

/** What the imports work on, beside the memory. */
export interface Imported {
  readonly systems: readonly SystemLayout[];
  readonly columns: readonly Float64Array[];
}

export function makeImports(
  memory: WebAssembly.Memory,
  { systems, columns }: Imported,
  report?: Report,
): WebAssembly.ModuleImports {
  return {
    solve: makeSolver(memory, systems, report),
    special: makeSpecial(SPECIAL, SPECIALS, memory),
    fetch: makeFetch(memory, columns),
  };
}

/** An expression that does what `makeImports` does. A worker starts sooner without the parts that it will not call. */
export function importsScript({ nests }: Plan): string {
  const nodes = [...nests.keys()].map(({ node }) => node);
  const needs = {
    solvers: nodes.some((node) => node.kind === "system" && node.method !== "iteration"),
    specials: nodes.some((node) => node.kind === "map" && isSpecial(node.operator)),
  };
  const unused = "() => {}";
  const solve = needs.solvers ? `(${solverScript()})(memory, systems)` : unused;
  const special = needs.specials ? `(${makeSpecial})(${specialScript()}, ${JSON.stringify(SPECIALS)}, memory)` : unused;
  const fetch = `(${makeFetch})(memory, columns)`;
  return `(memory, { systems, columns }) => ({ solve: ${solve}, special: ${special}, fetch: ${fetch} })`;
}
