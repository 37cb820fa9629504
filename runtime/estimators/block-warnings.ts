// Reports the observations that a fit had to leave out.

import { statisticAt, type Fit } from "../../compiler/expand/fits.js";
import { labelAt } from "../../compiler/graph/axis.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { droppedObservations } from "../../diagnostics/run.js";

export function droppedIn(fit: Fit, results: Float64Array): Diagnostic[] {
  const { estimation, equations, calendar } = fit;
  return equations.labels!.flatMap((equation, at) => {
    const [dropped, kept, first, last] = (["dropped", "observations", "first", "last"] as const).map(
      (name) => results[statisticAt(fit, name) + at],
    );
    const { span } =
      estimation.equations[Math.floor((at * estimation.equations.length) / equations.labels!.length)].variable;
    const sample = calendar && `${labelAt(calendar, first)}..${labelAt(calendar, last)}`;
    return dropped > 0 ? [droppedObservations({ fit: estimation.name, equation, span }, dropped, kept, sample)] : [];
  });
}
