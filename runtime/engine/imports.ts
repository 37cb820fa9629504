// The JavaScript that kernels call: the solvers and the special functions, for this thread and as text for the workers.

import { SPECIALS } from "../../compiler/graph/operators.js";
import type { SystemLayout } from "../solvers/driver.js";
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

export function makeImports(memory: WebAssembly.Memory, systems: readonly SystemLayout[]): WebAssembly.ModuleImports {
  return { solve: makeSolver(memory, systems), special: makeSpecial(SPECIAL, SPECIALS, memory) };
}

/** An expression that does what `makeImports` does. */
export function importsScript(): string {
  const special = `(${makeSpecial})(${specialScript()}, ${JSON.stringify(SPECIALS)}, memory)`;
  return `(memory, systems) => ({ solve: (${solverScript()})(memory, systems), special: ${special} })`;
}
