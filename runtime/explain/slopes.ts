// How fast the studied cell moves with each cell of a parameter, per move of 100%: from the graph, or by differences.

import { Expansion, type Frame } from "../../compiler/expand/frame.js";
import { expandVariable } from "../../compiler/expand/variables.js";
import { Builder, settleAxes } from "../../compiler/graph/build.js";
import type { Node } from "../../compiler/graph/node.js";
import type { Variable } from "../../compiler/model.js";
import { DuressError } from "../../diagnostics/diagnostic.js";
import { moveOf, type Parameter } from "./parameters.js";
import { routesTo, type Routes } from "./routes.js";
import { batchesOf, complete, requestAt, type Study } from "./study.js";
import { tangentOf } from "./tangents.js";

const AT_ONCE = 16;

interface MarkedGraph {
  readonly expansion: Expansion;
  readonly root: Node;
  /** A zero is added to each copy of each parameter; it is what a derivative is taken to. */
  marksOf(variable: Variable): ReadonlyMap<Node, { readonly frame: Frame; readonly written: Node }>;
  routesOf(variable: Variable): Routes;
}

/** The study's graph afresh, with its cycles unresolved. */
export function markedGraph({ program, data, frame: { scenario }, variable: subject }: Study): MarkedGraph {
  const marks = new Map<Variable, Map<Node, { frame: Frame; written: Node }>>();
  const expansion = new Expansion(program.model, program.typing, data, (frame, variable, written) => {
    if (variable.role !== "param" || expansion.kindOf(variable).kind !== "number") return written;
    const b = new Builder(variable.span);
    const mark = b.node(0);
    marks.set(variable, (marks.get(variable) ?? new Map()).set(mark, { frame, written }));
    return b.map("add", written, mark);
  });
  const root = expandVariable(expansion.frame(scenario), subject);
  expansion.finish();
  settleAxes([root]);
  const routes = routesTo(root);
  const marksOf: MarkedGraph["marksOf"] = (variable) => marks.get(variable) ?? new Map();
  return { expansion, root, marksOf, routesOf: (variable) => routes(marksOf(variable).keys()) };
}

/** Works in batches. An item that cannot be evaluated gives no values, and does not spoil the rest of its batch. */
async function forEach<Item>(
  items: readonly Item[],
  work: (batch: readonly Item[]) => Promise<Float64Array[]>,
  size = AT_ONCE,
): Promise<Float64Array[]> {
  const results: Float64Array[] = [];
  for (const batch of batchesOf(items, size)) {
    const values = await work(batch).catch((failure: unknown) => {
      if (!(failure instanceof DuressError)) throw failure;
      return batch.length > 1 ? forEach(batch, work, 1) : [new Float64Array(0)];
    });
    results.push(...values);
  }
  return results;
}

/** The cells of a parameter lie along an axis of their own, so one graph serves them all. */
export function graphSlopes(study: Study, parameters: readonly Parameter[]): Promise<Float64Array[]> {
  return forEach(parameters, async (batch) => {
    const { expansion, root, marksOf, routesOf } = markedGraph(study);
    const tangents = batch.map((parameter) => {
      const { variable, sizes } = parameter;
      const axis = expansion.helperAxis({ name: "cell", kind: "numbers", first: 0, last: sizes.length - 1 });
      const seeds = [...marksOf(variable)].map(([mark, { frame, written }]): [Node, Node] => [
        mark,
        moveOf(parameter, frame, written, sizes.length > 1 ? axis : 0),
      ]);
      return { axis, node: tangentOf(root, new Map(seeds), routesOf(variable).moving) };
    });
    complete(expansion, [root, ...tangents.map(({ node }) => node)]);
    return study.evaluate(
      tangents.map(({ node, axis }) => {
        const { axes, ranges } = requestAt({ ...node, axes: node.axes.filter((one) => one !== axis) }, study.cell);
        return { node, axes: [...axes, axis], ranges: [...ranges, axis] };
      }),
    );
  });
}

export interface Move {
  readonly parameter: Parameter;
  readonly cell: number;
  /** Of the cell's size. */
  readonly share: number;
}

/** The studied cell after each move, in base units; NaN where it has no value. */
export async function valuesAfter(study: Study, moves: readonly Move[]): Promise<number[]> {
  const { program, data, variable: subject } = study;
  const values = await forEach(moves, async (batch) => {
    const requests = batch.map(({ parameter, cell, share }) => {
      const expansion = new Expansion(program.model, program.typing, data, (frame, variable, written) => {
        if (variable !== parameter.variable) return written;
        const b = new Builder(variable.span);
        return b.map("add", written, b.map("multiply", moveOf(parameter, frame, written, cell), share));
      });
      const root = expandVariable(expansion.frame(study.frame.scenario), subject);
      complete(expansion, [root]);
      return requestAt(root, study.cell);
    });
    return study.evaluate(requests);
  });
  return values.map(([value]) => (Number.isFinite(value) ? value : NaN));
}

export interface Difference {
  readonly slope: number;
  /** Set where the model has no value on the other side, as beyond a share of 100%. */
  readonly side?: "up" | "down";
}

/** Central differences over each move and its opposite. */
export async function differences(study: Study, moves: readonly Move[]): Promise<Difference[]> {
  const both = moves.flatMap((move) => [move, { ...move, share: -move.share }]);
  const values = await valuesAfter(study, both);
  return moves.map(({ share }, at) => {
    const [up, down] = [values[2 * at], values[2 * at + 1]];
    if (Number.isNaN(up)) return { slope: (study.value - down) / share, side: "down" };
    return Number.isNaN(down)
      ? { slope: (up - study.value) / share, side: "up" }
      : { slope: (up - down) / (2 * share) };
  });
}
