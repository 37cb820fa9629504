// Turns the graph's doubles into what a person reads: numbers in their unit, booleans, labels, periods and text.

import { constantsOf } from "../compiler/check/constants.js";
import type { Kind } from "../compiler/check/types.js";
import type { Program } from "../compiler/compile.js";
import type { Dataset } from "../compiler/expand/dataset.js";
import type { FitTable } from "../compiler/expand/estimates.js";
import type { OutputNodes } from "../compiler/expand/expand.js";
import { labelAt, labelsOf, positionsAt } from "../compiler/graph/axis.js";
import type { Output as Declared, Scenario } from "../compiler/model.js";
import { conversion, formatUnit, isPlain, PLAIN, scaleOf, type Unit } from "../compiler/units.js";
import type { ChartKind } from "../grammar/output-options.js";
import { formatPeriod } from "../grammar/period.js";
import { documentationOf } from "../grammar/syntax.js";
import type { LoadedData } from "./data/dataset.js";
import { rescaler } from "./data/rescale.js";
import type { Evaluate, Request } from "./engine/evaluate.js";
import { cellAt } from "./reference/meanings.js";
import type { Output, OutputSeries, Value } from "./result.js";
import { DuressError } from "../diagnostics/diagnostic.js";

/** What the steps after loading share. */
export interface Session {
  readonly program: Program;
  readonly data: LoadedData;
  readonly evaluate: Evaluate;
}

/** An amount is shown in the unit that it was written in, and a share as a plain number. */
export const naturalUnit = (holds: Kind): Unit =>
  holds.kind === "number" && holds.unit && !isPlain(holds.unit) ? holds.unit : PLAIN;

export function decoder(holds: Kind, unit: Unit, scenario: Scenario, data: Dataset): (value: number) => Value {
  if (holds.kind === "boolean" && unit.length === 0) return (value) => value === 1;
  if (holds.kind === "text") return (value) => data.texts[value];
  if (holds.kind === "period") return (value) => formatPeriod(value, holds.frequency);
  if (holds.kind === "label") return (value) => labelAt(data.of(scenario).axis(holds.of), value);
  return rescaler(1 / scaleOf(unit), conversion(unit).fromBase);
}

/** The values of an output in one scenario, and which of its cells are shown if not all. */
export function outputRequests(
  { program, data }: Session,
  { output, scenario, value, shown, table }: OutputNodes,
): Request[] {
  const axes =
    table?.axes ?? program.outputDimensions.get(output)!.map((dimension) => data.of(scenario).axis(dimension));
  return [value, ...(shown ? [shown] : [])].map((node) => ({ node, axes, ranges: axes }));
}

const kindOf = ({ typing }: Program, output: Declared): Kind => typing.types.get(output.value)!.holds;
const unitOf = (program: Program, output: Declared): Unit => output.unit?.unit ?? naturalUnit(kindOf(program, output));

export async function seriesOf(
  session: Session,
  nodes: OutputNodes,
  [values, shown]: readonly Float64Array[],
): Promise<OutputSeries> {
  const { program, data, evaluate } = session;
  const { output, scenario } = nodes;
  const [{ node, axes }] = outputRequests(session, nodes);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    const victim = { kind: "output", name: output.name, span: output.span, scenario } as const;
    const { explainBadValue } = await import("./trace/explain.js");
    throw new DuressError(
      await explainBadValue({ node, cell: cellAt(axes, positionsAt(axes, bad)) }, victim, data, evaluate),
    );
  }
  const [holds, unit] = [kindOf(program, output), unitOf(program, output)];
  const decode = decoder(holds, unit, scenario, data);
  const labels = axes.map(labelsOf);
  if (nodes.table || typeof decode(0) !== "number") {
    return {
      scenario: scenario.name,
      labels,
      values: Array.from(values, (value, at) =>
        shown?.[at] === 0 ? undefined : (nodes.table?.show(value, at) ?? decode(value)),
      ),
    };
  }
  const scaled = scaleOf(unit) !== 1;
  // Adding zero turns -0 into 0.
  for (let at = 0; at < values.length; at++)
    values[at] = shown?.[at] === 0 ? NaN : (scaled ? (decode(values[at]) as number) : values[at]) + 0;
  const hurdle = output.options?.hurdle && (decode(constantsOf(scenario)(output.options.hurdle) as number) as number);
  return { scenario: scenario.name, labels, values, ...(hurdle !== undefined && { hurdle }) };
}

export function describeOutput(
  program: Program,
  output: Declared,
  series: readonly OutputSeries[],
  table?: FitTable,
): Output {
  const shown = output.value.kind === "variable" ? output.value.variable.span : output.span;
  const { chart, level } = output.options ?? {};
  const constant = constantsOf(program.model.scenarios[0]);
  return {
    name: output.name,
    unit: formatUnit(unitOf(program, output)),
    dims: (table?.axes ?? program.outputDimensions.get(output)!).map(({ name }) => name),
    across: table?.axes.at(-1)!.name,
    documentation: documentationOf(output.span) ?? documentationOf(shown) ?? table?.title,
    ...(chart && { chart: constant(chart) as ChartKind }),
    ...(level && { level: constant(level) as number }),
    series,
  };
}
