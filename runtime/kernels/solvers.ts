// Consults a system's solver, in WebAssembly or in JavaScript, before each run of its body. The solver writes its next
// guess into the unknowns' buffers, and into the system's own what it wants computed.

import { cellsIn, positionsAt } from "../../compiler/graph/axis.js";
import { PARTS, type NodeOf } from "../../compiler/graph/node.js";
import { findMovable } from "../../compiler/plan/movable.js";
import type { Buffer, Plan } from "../../compiler/plan/plan.js";
import { isTask, tasksIn, type Solving, type Step } from "../../compiler/plan/steps.js";
import { CELL_BYTES, displacement } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { takesPlainSteps } from "../../compiler/plan/workspace.js";
import type { SystemLayout } from "../solvers/driver.js";
import { DERIVATIVES, VALUES, WORDS } from "../solvers/plain-steps.js";
import { shapeOf } from "../solvers/shape.js";
import { threadBase, type FunctionBuilder, type ModuleBuilder, type Routine } from "../wasm/builder.js";
import { i32, type I32 } from "../wasm/instructions.js";
import { IterationWriter } from "./iteration.js";
import type { MemoryMap } from "./memory.js";
import { troubledLanes, writePlainTurn } from "./plain-steps.js";
import { callAtSite, only, plus, Site } from "./site.js";

/** The tasks that depend on the direction of a derivative. */
function derivativeTasks({ system, body }: Solving): Set<Task> {
  const tasks = tasksIn(body);
  const readers = new Map(tasks.map((task) => [task, [] as Task[]]));
  for (const task of tasks) if (task !== system) for (const { source } of task.reads) readers.get(source)?.push(task);
  const found = new Set(
    tasks.filter(
      ({ node }) => node.kind === "unknown" && node.role === "direction" && node.operands[0] === system.node,
    ),
  );
  for (const task of found) for (const reader of readers.get(task)!) found.add(reader);
  return found;
}

interface Condition {
  readonly system: Task;
  readonly bit: number;
}

export class SolverCalls {
  readonly layouts: SystemLayout[] = [];
  /** The system of each layout. */
  readonly nodes: NodeOf<"system">[] = [];
  private readonly solve: Routine<["i32", "i32", "i32", "i32"]>;
  private readonly conditions = new Map<Task, Condition>();

  constructor(
    private readonly module: ModuleBuilder,
    private readonly plan: Plan,
    private readonly memory: MemoryMap,
  ) {
    this.solve = module.import("solve", ["i32", "i32", "i32", "i32"]);
  }

  /** The system's buffer keeps one tile or one cell, so its address needs no position. */
  private wishes(code: FunctionBuilder, system: Task): I32 {
    return new Site(code, new Map()).address(this.plan.buffers.get(system)!);
  }

  conditionOf(task: Task): Condition | undefined {
    return this.conditions.get(task);
  }

  /** The body of a system that has been consulted, with its values before its derivatives where it has no loops. */
  bodyOf({ body }: Solving): readonly Step[] {
    const bitOf = (task: Task): number => this.conditions.get(task)!.bit;
    return body.every(isTask) ? body.toSorted((a, b) => bitOf(a) - bitOf(b)) : body;
  }

  whenWanted(code: FunctionBuilder, task: Task, call: () => void): void {
    const condition = this.conditions.get(task);
    if (condition) code.if(i32.and(i32.load(this.wishes(code, condition.system)), i32.const(condition.bit)), call);
    else call();
  }

  /** How many lanes of a tile the body must compute, once an iteration has been consulted. */
  lanesWanted(code: FunctionBuilder, system: Task): I32 {
    return code.let(i32.load(this.wishes(code, system), WORDS.lanes));
  }

  private layoutOf(node: NodeOf<"system">, buffers: readonly Buffer[], site: Site): SystemLayout {
    const operands = buffers.map(({ extents }, at) => {
      const { inner } = node.unknowns[Math.floor(at / PARTS.length)];
      const cells = new Uint32Array(cellsIn(inner)).map((_, cell) => {
        const positions = positionsAt(inner, cell);
        const own = extents.filter(({ axis }) => inner.includes(axis));
        return (
          own.reduce((sum, extent) => sum + displacement(extent, positions[inner.indexOf(extent.axis)]), 0) / CELL_BYTES
        );
      });
      return { cells, lane: (extents.find(({ axis }) => axis === site.tile?.axis)?.stride ?? 0) / CELL_BYTES };
    });
    return {
      method: node.method as SystemLayout["method"],
      ...shapeOf(node),
      operands,
    };
  }

  /** Returns what is wanted: zero once the system is solved. Where the system sits a position out, its body runs once. */
  consult(site: Site, solving: Solving, first: I32): I32 {
    const { system, body } = solving;
    const { code } = site;
    const node = system.node as NodeOf<"system">;
    const derivatives = derivativeTasks(solving);
    // Without loops of its own, the body keeps every value, and a derivative can be taken without computing them again.
    const [forValues, forDerivatives] = [VALUES, DERIVATIVES].map((bit) => ({ system, bit }));
    for (const task of body.every(isTask) ? body : derivatives)
      this.conditions.set(task, derivatives.has(task) ? forDerivatives : forValues);
    const sources = new Map(system.reads.map(({ source }) => [source.node, this.plan.buffers.get(source)!]));
    const buffers = node.operands.map((operand) => sources.get(operand)!);
    const wishes = this.wishes(code, system);
    const ask = (): void => {
      if (node.method !== "iteration") return this.askSolver(site, system, buffers, wishes, first);
      const movable = findMovable(this.plan, solving);
      this.callTurn(site, system, wishes, first, (inner, header, isFirst) =>
        new IterationWriter(this.module, inner, node, buffers, header, movable).writeTurn(isFirst),
      );
    };
    site.whereNeeded(system, this.plan.nests.get(system)!, ask, () => {
      code.emit(i32.store(wishes, first));
      if (site.tile) code.emit(i32.store(wishes, site.tile.count, WORDS.lanes));
    });
    return code.let(i32.load(wishes));
  }

  /** Calls a function that carries on at the site, with the address of the system's buffer. */
  private callTurn(
    site: Site,
    system: Task,
    header: I32,
    first: I32,
    write: (site: Site, header: I32, first: I32) => void,
  ): void {
    callAtSite(this.module, site, this.plan.nests.get(system)!, { label: "solver", extra: [header, first] }, write);
  }

  private askSolver(site: Site, system: Task, buffers: readonly Buffer[], wishes: I32, first: I32): void {
    const { code } = site;
    const node = system.node as NodeOf<"system">;
    const troubled = takesPlainSteps(node) ? troubledLanes(node) : undefined;
    const number = this.layouts.push({ ...this.layoutOf(node, buffers, site), troubled }) - 1;
    this.nodes.push(node);
    const table = code.let(plus(threadBase, this.memory.addresses));
    const askHost = (opening: I32): void => {
      code.if(opening, () => {
        const addresses = buffers.map((buffer) =>
          site.address(
            buffer,
            only(site.positions, (axis) => node.batch.includes(axis)),
          ),
        );
        [wishes, ...addresses].forEach((address, at) => code.emit(i32.store(table, address, 4 * at)));
      });
      code.emit(this.solve.call(i32.const(number), opening, site.tile?.count ?? i32.const(1), table));
    };
    if (!troubled) return askHost(first);
    const handedOver = i32.load(wishes, WORDS.handedOver);
    const isPlain = code.let(i32.or(first, i32.eqz(handedOver)));
    code.if(isPlain, () =>
      this.callTurn(site, system, wishes, first, (inner, header, isFirst) =>
        writePlainTurn(this.module, inner, node, buffers, header, isFirst),
      ),
    );
    code.if(handedOver, () => askHost(isPlain));
  }
}
