// The numeric parameters of a program as things to move: their cells, and the nodes that move one cell.

import { termsOf } from "../../compiler/check/tables.js";
import type { Frame } from "../../compiler/expand/frame.js";
import { expandTerm } from "../../compiler/expand/terms.js";
import { cellsIn, positionsAt, type Axis } from "../../compiler/graph/axis.js";
import { Builder, type Operand } from "../../compiler/graph/build.js";
import type { Node } from "../../compiler/graph/node.js";
import { subterms, visit, type Term, type Variable } from "../../compiler/model.js";
import { scaleOf } from "../../compiler/units.js";
import { complete, unitOf, type Study } from "./study.js";

export interface Parameter {
  readonly variable: Variable;
  readonly axes: readonly Axis[];
  /** As written, in base units. Absent where there are too many cells, which then all move in proportion. */
  readonly values?: Float64Array;
  /** For each cell, the size of a move of 100%: its value, or one of its unit if that is zero. */
  readonly sizes: readonly number[];
}

const MOST_CELLS = 200;

export function isNumeric({ program }: Study, variable: Variable): boolean {
  return variable.role === "param" && program.typing.types.get(variable)!.holds.kind === "number";
}

export async function parametersOf(study: Study, variables: readonly Variable[]): Promise<Parameter[]> {
  const { frame, program } = study;
  const nodes = variables.map(({ definition }) => expandTerm(frame, definition));
  complete(frame.expansion, nodes);
  const requests = variables.map((variable, at) => {
    const declared = program.typing.types.get(variable)!.dimensions.map((dimension) => frame.data.axis(dimension));
    // A parameter in a portfolio is one number for all rows.
    const axes = [...new Set([...declared.filter(({ kind }) => kind !== "rows"), ...nodes[at].axes])];
    return { node: nodes[at], axes, ranges: axes };
  });
  const small = requests.filter(({ axes }) => cellsIn(axes) <= MOST_CELLS);
  const found = small.length > 0 ? await study.evaluate(small) : [];
  return variables.map((variable, at) => {
    const values = found[small.indexOf(requests[at])];
    if (!values) return { variable, axes: [], sizes: [1] };
    const sizes = Array.from(values, (value) => value || scaleOf(unitOf(program, variable)));
    return { variable, axes: requests[at].axes, values, sizes };
  });
}

/** A move of 100% in one cell of a parameter, or in the cell that stands at each position of an axis. */
export function moveOf({ axes, values, sizes }: Parameter, frame: Frame, written: Node, cell: number | Axis): Node {
  if (!values) return written;
  const b = new Builder(written.span);
  const each = (value: (offset: number) => number): Operand =>
    typeof cell === "number" ? value(cell) : b.table(cell, [...sizes.keys()].map(value), { kind: "list" });
  return axes.reduce(
    (move, axis, at) => {
      const position = each((offset) => positionsAt(axes, offset)[at]);
      return b.map("if", b.map("equal", b.index(frame.data.axis(axis.dimension!)), position), move, 0);
    },
    b.node(each((offset) => sizes[offset])),
  );
}

/** The parameters that the compiler reads, for a horizon, a window, a lag, a file or a choice of equations. */
export function settlingParameters({ program: { model }, frame }: Study): Set<Variable> {
  const { changes, swaps, refits } = frame.scenario;
  const windows = [...changes, ...refits, ...model.estimations.map(({ sample }) => sample)];
  const terms = new Set<Term | undefined>([
    model.seed,
    ...model.dimensions.flatMap(({ declarations }) => declarations.flatMap(({ value, last }) => [value, last])),
    ...model.tables.flatMap((table) => termsOf(table, swaps)),
    ...windows.flatMap(({ during }) => [during?.first, during?.last]),
    ...changes.map(({ announced }) => announced),
    ...model.estimations.flatMap(({ options }) => [...options.values()]),
  ]);
  const addFixed = (term: Term): unknown =>
    frame.constant(term) === undefined ? subterms(term).forEach(addFixed) : terms.add(term);
  const equations = model.variables.flatMap(({ definition, init, terminal }) => [definition, init, terminal]);
  for (const equation of [...equations, ...changes.map(({ value }) => value)].filter((term) => term !== undefined)) {
    visit(equation, (term) => {
      if (term.kind === "subscript") for (const { value } of term.indices) addFixed(value);
      const condition = term.kind === "apply" && term.operation === "if" ? term.operands[0] : undefined;
      if (condition && frame.constant(condition) !== undefined) terms.add(condition);
    });
  }
  const found = new Set<Variable>();
  for (const term of terms) {
    if (term?.kind === "nodes") terms.add(term.count);
    else if (term?.kind === "variable") {
      found.add(term.variable);
      terms.add(term.variable.definition);
      for (const change of changes) if (change.variable === term.variable) terms.add(change.value);
    } else if (term) for (const part of subterms(term)) terms.add(part);
  }
  return found;
}
