// Puts the solvers together, for this thread and as source text for the workers.

import { begin } from "./begin.js";
import { bracket } from "./bracket.js";
import {
  makeDriver,
  newProblem,
  startSolver,
  type Consult,
  type Kit,
  type Report,
  type SystemLayout,
} from "./driver.js";
import { linearOf } from "./linear.js";
import { minimise } from "./minimise.js";
import { newton, newtonFor } from "./newton.js";

export const KIT: Kit = {
  begin,
  bracket,
  linearOf,
  minimise,
  newton,
  newtonFor,
  newProblem,
  startSolver,
};

export function makeSolver(memory: WebAssembly.Memory, systems: readonly SystemLayout[], report?: Report): Consult {
  return makeDriver(KIT, memory, systems, report);
}

/** An expression that does what `makeSolver` does. */
export function solverScript(): string {
  const kit = Object.entries(KIT).map(([name, part]) => `${name}: ${part}`);
  return `(memory, systems) => (${makeDriver})({ ${kit.join(",\n")} }, memory, systems)`;
}
