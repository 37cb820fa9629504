// The lines that `with hurdle:` asks for. They are named in the legend, where they cannot cover the data.

import * as Plot from "@observablehq/plot";
import { listed } from "../../diagnostics/wording.js";
import { positionsOf, type Cube } from "./cube.js";
import type { Key } from "./frame.js";
import { INK } from "./palette.js";
import { formatFor, withUnit } from "./text.js";

export interface Hurdle extends Key {
  readonly value: number;
  readonly scenarios: readonly number[];
}

const DASHES = ["5 3", "1.5 2.5", "9 3 2 3", "12 4"];

/** One for each distinct value. `coloured` gives a scenario's own hurdle its colour, which would vanish on a bar. */
export function hurdlesOf(cube: Cube, coloured = false): Hurdle[] {
  const { series, unit } = cube.output;
  const values = [...new Set(series.flatMap(({ hurdle }) => hurdle ?? []))];
  return values.map((value, place) => {
    const scenarios = positionsOf(cube.scenario).filter((at) => series[at].hurdle === value);
    const whose =
      values.length > 1
        ? ` (${listed(
            scenarios.map((at) => cube.scenario.labels[at]),
            3,
          )})`
        : "";
    const colour = coloured && values.length > 1 && scenarios.length === 1 ? cube.pens[scenarios[0]].colour : INK;
    const text = `hurdle ${withUnit(formatFor([value])(value), unit)}${whose}`;
    return { value, scenarios, text, colour, shape: "line", dash: DASHES[place % DASHES.length] };
  });
}

/** With a scenario, only its own hurdle is drawn. */
export const hurdleMarks = (hurdles: readonly Hurdle[], on: "x" | "y", scenario?: number): Plot.Markish =>
  hurdles
    .filter(({ scenarios }) => scenario === undefined || scenarios.includes(scenario))
    .map(({ value, colour, dash }) =>
      (on === "x" ? Plot.ruleX : Plot.ruleY)([value], {
        stroke: colour,
        strokeDasharray: dash,
        strokeWidth: 1.5,
        className: "hurdle",
      }),
    );
