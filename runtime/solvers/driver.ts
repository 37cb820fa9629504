// Runs one solver for each lane of a tile, on behalf of a kernel. Each lane goes its own way and sees only its own
// numbers, so a solution does not depend on its neighbours. Like the solvers, this imports nothing.

import type { System } from "../../compiler/graph/node.js";
import type { Asking, Failure, Problem, Setback, Shape, Tools } from "./problem.js";

export interface SystemLayout extends Shape {
  readonly method: Exclude<System["method"], "iteration">;
  /** In the order of `PARTS` for each unknown: the index of each cell from the operand's address, and of the next lane. */
  readonly operands: readonly { readonly cells: Uint32Array; readonly lane: number }[];
  /** Set if the kernels have tried first: the word that marks a lane as left over, and the words from pair to pair. */
  readonly troubled?: { readonly word: number; readonly stride: number };
}

/** `table` is the address of a list of addresses: of a word for the solver's wishes, then of each operand. */
export type Consult = (system: number, first: number, lanes: number, table: number) => void;

/** Hears of each lane that has no solution. The arrays are only lent. */
export type Report = (system: number, setback: Setback) => void;

export function newProblem({ derivatives, explicit, sequence }: Shape): Problem {
  const size = explicit.length;
  const [value, direction, start, low, high, residual, derivative] = Array.from(
    { length: 7 },
    () => new Float64Array(size),
  );
  return {
    size,
    value,
    direction,
    start,
    low,
    high,
    residual,
    derivative,
    derivatives,
    explicit,
    sequence,
    newton: undefined,
  };
}

export function startSolver(
  method: SystemLayout["method"],
  problem: Problem,
  tools: Tools,
): Asking<Failure | undefined> {
  const bracketed = method === "newton" && problem.size === 1 && Number.isFinite(problem.high[0] - problem.low[0]);
  return tools[bracketed ? "bracket" : method](problem, tools);
}

export interface Kit extends Tools {
  readonly newProblem: typeof newProblem;
  readonly startSolver: typeof startSolver;
}

export function makeDriver(
  kit: Kit,
  memory: WebAssembly.Memory,
  systems: readonly SystemLayout[],
  report?: Report,
): Consult {
  const [VALUE, DIRECTION, START, LOW, HIGH, RESIDUAL, DERIVATIVE, PARTS] = [0, 1, 2, 3, 4, 5, 6, 7];
  const heap = new Float64Array(memory.buffer);
  const words = new Uint32Array(memory.buffer);
  const states = systems.map((layout) => ({
    addresses: new Uint32Array(layout.operands.length + 1),
    lanes: [] as { problem: Problem; solver?: Asking<Failure | undefined>; asked: number }[],
  }));

  function copy(number: number, lane: number, part: number, array: Float64Array, out: boolean): void {
    const { operands } = systems[number];
    const { addresses } = states[number];
    for (let operand = part, at = 0; operand < operands.length; operand += PARTS) {
      const { cells, lane: stride } = operands[operand];
      const base = (addresses[operand + 1] >>> 3) + lane * stride;
      if (out) for (let cell = 0; cell < cells.length; cell++) heap[base + cells[cell]] = array[at++];
      else for (let cell = 0; cell < cells.length; cell++) array[at++] = heap[base + cells[cell]];
    }
  }

  function isLeft(number: number, lane: number): boolean {
    const { troubled } = systems[number];
    if (!troubled) return true;
    return (
      words[states[number].addresses[0] / 4 + troubled.word + (lane >> 1) * troubled.stride + 2 * (lane & 1)] !== 0
    );
  }

  function open(number: number, lane: number): void {
    const { lanes } = states[number];
    const state = (lanes[lane] ??= { problem: kit.newProblem(systems[number]), solver: undefined, asked: 0 });
    const { problem } = state;
    copy(number, lane, START, problem.start, false);
    copy(number, lane, LOW, problem.low, false);
    copy(number, lane, HIGH, problem.high, false);
    state.solver = kit.startSolver(systems[number].method, problem, kit);
    state.asked = 0;
  }

  return (number, first, count, table) => {
    const { addresses, lanes } = states[number];
    if (first) addresses.set(words.subarray(table >>> 2, (table >>> 2) + addresses.length));
    let wishes = 0;
    for (let lane = 0; lane < count; lane++) {
      if (first && isLeft(number, lane)) open(number, lane);
      const state = lanes[lane];
      if (!state?.solver) continue;
      const { problem, solver, asked } = state;
      if (asked)
        copy(
          number,
          lane,
          asked === 1 ? RESIDUAL : DERIVATIVE,
          asked === 1 ? problem.residual : problem.derivative,
          false,
        );
      const step = solver.next();
      if (step.done) state.solver = undefined;
      // A failure leaves NaN, and one more run of the body spreads it to all that depends on the solution.
      if (step.done && step.value) {
        report?.(number, { failure: step.value, value: problem.value, residual: problem.residual });
        problem.value.fill(NaN);
      }
      state.asked = step.done ? Number(step.value !== undefined) : step.value;
      if (state.asked)
        copy(
          number,
          lane,
          state.asked === 1 ? VALUE : DIRECTION,
          state.asked === 1 ? problem.value : problem.direction,
          true,
        );
      wishes |= state.asked;
    }
    words[addresses[0] / 4] = wishes;
  };
}
