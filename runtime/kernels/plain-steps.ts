// Carries a system's operands to the routine that takes plain Newton steps, and its guesses back.

import { cellsIn, positionsAt } from "../../compiler/graph/axis.js";
import { partOf, type NodeOf, type PARTS } from "../../compiler/graph/node.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { HEADER_BYTES, unknownsOf, workspaceOf, type Field } from "../../compiler/plan/workspace.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import type { SystemLayout } from "../solvers/driver.js";
import { plainSteps } from "../solvers/plain-steps.js";
import type { ModuleBuilder } from "../wasm/builder.js";
import { i32, v128, type I32 } from "../wasm/instructions.js";
import { read } from "./reads.js";
import type { Lanes, Positions, Site } from "./site.js";

type Part = Field & (typeof PARTS)[number];

export function troubledLanes(node: NodeOf<"system">): SystemLayout["troubled"] {
  const { isTroubled, bytes } = workspaceOf(unknownsOf(node));
  return { word: (HEADER_BYTES + isTroubled) / 4, stride: bytes / 4 };
}

function cellsOf({ unknowns }: NodeOf<"system">, site: Site): { unknown: number; positions: Positions }[] {
  return unknowns.flatMap(({ inner }, unknown) =>
    Array.from({ length: cellsIn(inner) }, (_, cell) => {
      const own = positionsAt(inner, cell).map((offset, at) => [inner[at], { offset }] as const);
      return { unknown, positions: new Map([...site.positions, ...own]) };
    }),
  );
}

/** `buffers` are those of the system's operands, and `header` is the address of its own. */
export function writePlainTurn(
  module: ModuleBuilder,
  site: Site,
  node: NodeOf<"system">,
  buffers: readonly Buffer[],
  header: I32,
  first: I32,
): void {
  const { code } = site;
  const cells = cellsOf(node, site);
  const offsets = workspaceOf(cells.length);
  const place = (part: Part, cell: number): number => HEADER_BYTES + offsets[part] + cell * VECTOR_BYTES;
  const count = site.tile?.count ?? i32.const(1);
  function eachPair(body: (lanes: Lanes, block: I32) => void): void {
    code.loop(i32.const(0), i32.mul(count, i32.const(CELL_BYTES)), VECTOR_BYTES, (counter) =>
      body(
        { counter, offset: 0 },
        code.let(i32.add(header, i32.mul(counter, i32.const(offsets.bytes / VECTOR_BYTES)))),
      ),
    );
  }
  function bring(part: Part): void {
    const values = cells.map(({ unknown, positions }) => read(site, buffers[partOf(unknown, part)], positions));
    eachPair((lanes, block) =>
      values.forEach((own, cell) => code.emit(v128.store(block, own.at(lanes), place(part, cell)))),
    );
  }
  function takeAway(part: Part): void {
    const targets = cells.map(({ unknown, positions }) => site.address(buffers[partOf(unknown, part)], positions));
    eachPair((lanes, block) =>
      targets.forEach((target, cell) => site.put(target, lanes, v128.load(block, place(part, cell)))),
    );
  }
  site.if(
    first,
    () => bring("start"),
    () => (["residual", "derivative"] as const).forEach(bring),
  );
  const explicit = cells.reduce((bits, { unknown }, at) => bits | (Number(node.unknowns[unknown].explicit) << at), 0);
  code.emit(plainSteps(module, cells.length).call(header, count, i32.const(explicit), first));
  (["value", "direction"] as const).forEach(takeAway);
}
