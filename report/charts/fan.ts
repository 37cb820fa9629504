// Bands between pairs of quantiles, with a panel for each scenario. The quantiles are those of the paths, or the
// output's own values over a dimension of levels.

import * as Plot from "@observablehq/plot";
import { placesOf } from "./axes.js";
import type { Choice } from "./choose.js";
import { moved, positionsOf, type Cell, type Cube } from "./cube.js";
import { curve, drawCurves } from "./curves.js";
import type { Drawing, Key } from "./frame.js";
import { NEUTRAL, POSITIVE } from "./palette.js";
import { present, quantiles } from "./quantiles.js";
import { Selection } from "./select.js";
import { percent } from "./text.js";

const LEVELS = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
/** Of all the bands together, where they lie on each other. */
const OPACITY = 0.5;

export function fan(cube: Cube, { main, second, rest }: Choice): Drawing {
  const spread = second!;
  const selection = new Selection(cube);
  const given = spread.kind === "path" ? undefined : spread.labels.map(Number);
  const levels = given?.map((level) => (given.at(-1)! > 1 ? level / 100 : level)) ?? LEVELS;
  const last = levels.length - 1;
  // Levels pair off from the outside in. Those of one tail, such as 50%, 95% and 99%, all start from the first.
  const oneTail = levels[0] >= 0.5 || levels[last] <= 0.5;
  const middle = oneTail ? (levels[0] >= 0.5 ? 0 : last) : last / 2;
  const bands = levels.flatMap((_, at) =>
    at >= (oneTail ? last : middle) ? [] : [!oneTail ? [at, last - at] : middle === 0 ? [0, last - at] : [at, last]],
  );
  const fillOpacity = 1 - (1 - OPACITY) ** (1 / Math.max(2, bands.length));
  const places = placesOf(main);
  const colourOf = (scenario: number): string => (cube.pens.length > 1 ? cube.pens[scenario].colour : POSITIVE);

  function curvesAt(cell: Cell): Float64Array[] {
    if (given) return positionsOf(spread).map((at) => cube.along(moved(cell, spread, at), main));
    const found = positionsOf(main).map((at) => quantiles(present(cube.along(moved(cell, main, at), spread)), levels));
    return levels.map((_, level) => Float64Array.from(found, (values) => values[level]));
  }

  const centre = levels[middle] === 0.5 ? "median" : `${percent(levels[middle])} quantile`;
  const panels = selection.facetsByScenario(rest).map(({ title, cell }) => {
    const [values, colour] = [curvesAt(cell), colourOf(cell[0])];
    const areas = bands.map(([low, high]) =>
      Plot.areaY(places, { x: places, y1: values[low], y2: values[high], fill: colour, fillOpacity }),
    );
    return {
      title,
      values,
      scenario: cell[0],
      marks: [areas, middle in values ? curve(places, values[middle], { colour }, centre) : []],
    };
  });
  const colour = cube.pens.length > 1 ? NEUTRAL : POSITIVE;
  const keys = bands.map(([low, high], at): Key => ({
    shape: "box",
    colour,
    opacity: 1 - (1 - fillOpacity) ** (at + 1),
    text: `${percent(levels[low])} to ${percent(levels[high])}`,
  }));
  if (middle in levels) keys.push({ shape: "line", colour, text: centre });
  return drawCurves(cube, main, panels, keys.toReversed(), selection.notes);
}
