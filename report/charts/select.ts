// Cuts an output down to what a chart can hold, and words a note on whatever is left out.

import { grouped, listed } from "../../diagnostics/wording.js";
import { moved, positionsOf, type Axis, type Cell, type Cube } from "./cube.js";

const MOST_PANELS = 24;
const MOST_PANELS_OF_ONE = 12;

export interface Facet {
  readonly title: string;
  readonly cell: Cell;
}

export class Selection {
  readonly notes: string[] = [];

  constructor(private readonly cube: Cube) {}

  /** The positions that have a value. Of too many, periods and scales are thinned evenly, and labels lose the least. */
  labels(axis: Axis, most: number): number[] {
    const sizes = this.cube.sizes(axis);
    const all = positionsOf(axis).filter((at) => sizes[at] >= 0);
    if (all.length <= most) return all;
    const of = `of the ${grouped(all.length)} ${axis.kind === "scenario" ? "scenarios" : `labels of ${axis.name}`}`;
    if (axis.kind === "label") {
      this.notes.push(`Showing the ${most} largest ${of}.`);
      return all.toSorted((a, b) => sizes[b] - sizes[a]).slice(0, most);
    }
    const step = Math.ceil(all.length / most);
    const thins = axis.kind === "time" || axis.kind === "number";
    this.notes.push(thins ? `Showing one in ${step} ${of}.` : `Showing the first ${most} ${of}.`);
    return thins ? all.filter((_, at) => (all.length - 1 - at) % step === 0) : all.slice(0, most);
  }

  /** A baseline of zeros, as in every output that shows a change, would only take room. */
  scenarios(most: number): number[] {
    const { scenario } = this.cube;
    const all = this.labels(scenario, most);
    const sizes = this.cube.sizes(scenario);
    const idle = all.filter((at) => sizes[at] === 0);
    if (idle.length === 0 || idle.length === all.length) return all;
    this.notes.push(`Zero throughout, and not drawn: ${listed(idle.map((at) => scenario.labels[at]))}.`);
    return all.filter((at) => sizes[at] > 0);
  }

  /** One small multiple for each combination of the axes' labels, and of `scenarios` if given. */
  facets(axes: readonly Axis[], scenarios?: readonly number[]): Facet[] {
    const { cube } = this;
    let facets: Facet[] = [{ title: "", cell: cube.origin }];
    const split = (axis: Axis, positions: readonly number[]): void => {
      const named = (at: number): string =>
        axis.kind === "number" || axis.kind === "path" ? `${axis.name} ${axis.labels[at]}` : axis.labels[at];
      facets = facets.flatMap(({ title, cell }) =>
        positions.map((at) => ({ title: title ? `${title} · ${named(at)}` : named(at), cell: moved(cell, axis, at) })),
      );
    };
    for (const axis of axes) {
      const room = Math.floor(MOST_PANELS / facets.length / (scenarios?.length ?? 1));
      split(axis, this.labels(axis, Math.max(1, Math.min(room, MOST_PANELS_OF_ONE))));
    }
    if (scenarios && cube.scenario.labels.length > 1) split(cube.scenario, scenarios);
    return facets;
  }

  /** Small multiples that also part the scenarios. */
  facetsByScenario(axes: readonly Axis[]): Facet[] {
    return this.facets(axes, this.scenarios(MOST_PANELS));
  }
}
