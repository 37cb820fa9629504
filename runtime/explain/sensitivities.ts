// The derivatives of one number to every numeric parameter. Each says how it was found, and none is a zero only
// because the graph could not see a route.

import { positionsAt } from "../../compiler/graph/axis.js";
import type { Variable } from "../../compiler/model.js";
import { conversion, formatUnit } from "../../compiler/units.js";
import { cellAt } from "../reference/meanings.js";
import type { Sensitivities, Sensitivity } from "./answers.js";
import { isNumeric, parametersOf, settlingParameters, type Parameter } from "./parameters.js";
import { describeObstacle, type Routes } from "./routes.js";
import { differences, graphSlopes, markedGraph, type Difference } from "./slopes.js";
import { labelsAt, requireNumber, unitOf, unitOfChange, type Study } from "./study.js";

const RISE = 0.1;
/** Small enough for the curvature, and large enough for a solver's tolerance. */
const SMALL_STEP = 1e-4;
/** A jump that changes the slope over the whole rise by less than this share is passed over. */
const AGREEMENT = 0.01;
/** As a share of the result, a slope that is only rounding. */
const NOISE = 1e-11;

const SETTLES = "a horizon, a window, a lag, a file or a choice of equations";

interface Finding extends Pick<Sensitivity, "method" | "note"> {
  readonly parameter: Parameter;
  readonly cell: number;
  /** In base units, for a move of 100%. */
  readonly slope: number;
}

function byDifference(finding: Finding, { slope, side }: Difference, share: number, reason: string): Finding {
  const step = `${share * 100}%`;
  if (Number.isNaN(slope))
    return { ...finding, slope, method: "none", note: `${reason}, and there is no result ${step} to either side` };
  const how = side
    ? `a difference over ${step} ${side}, with no result on the other side`
    : `a central difference over ±${step}`;
  return { ...finding, slope, method: "difference", note: `${reason}; this is ${how}` };
}

/** The slopes at the point itself, as if nothing jumped. */
async function localFindings(study: Study, routes: ReadonlyMap<Parameter, Routes>): Promise<Finding[]> {
  const smooth = [...routes.keys()].filter((parameter) => !routes.get(parameter)!.opaque);
  const slopes = await graphSlopes(study, smooth);
  const findings = [...routes.keys()].flatMap((parameter) =>
    parameter.sizes.map((_, cell): Finding => {
      return { parameter, cell, slope: slopes[smooth.indexOf(parameter)]?.[cell] ?? NaN, method: "graph" };
    }),
  );
  const lacking = findings.filter(({ slope }) => !Number.isFinite(slope));
  const found = await differences(
    study,
    lacking.map((finding) => ({ ...finding, share: SMALL_STEP })),
  );
  return findings.map((finding) => {
    if (Number.isFinite(finding.slope)) return finding;
    const { opaque } = routes.get(finding.parameter)!;
    const reason = opaque
      ? `the graph has no derivative of ${describeObstacle(opaque)}`
      : "the graph gives no finite derivative here";
    return byDifference(finding, found[lacking.indexOf(finding)], SMALL_STEP, reason);
  });
}

/** A threshold has a slope of zero wherever it has one, so what it does is seen only over a wide step. */
async function withJumps(study: Study, local: Finding[], routes: ReadonlyMap<Parameter, Routes>): Promise<Finding[]> {
  const jumping = local.filter(({ parameter }) => routes.get(parameter)!.jump);
  const found = await differences(
    study,
    jumping.map((finding) => ({ ...finding, share: RISE })),
  );
  return local.map((finding) => {
    const wide = found[jumping.indexOf(finding)];
    if (!wide) return finding;
    const allowed = AGREEMENT * Math.abs(finding.slope) + NOISE * Math.abs(study.value);
    if (finding.slope !== 0 && Math.abs(wide.slope - finding.slope) <= allowed) return finding;
    return byDifference(
      finding,
      wide,
      RISE,
      `${describeObstacle(routes.get(finding.parameter)!.jump!)} moves in steps`,
    );
  });
}

function described(study: Study, { parameter, cell, slope, method, note }: Finding, settles: boolean): Sensitivity {
  const { variable, axes, values, sizes } = parameter;
  const unit = unitOf(study.program, variable);
  const [ours, theirs] = [study.unit, unit].map((one) => conversion(one).fromBase);
  const isKnown = method !== "none";
  // Ten percent more of nothing is nothing.
  const relative = values?.[cell] === 0 ? 0 : slope + 0;
  const notes = [
    note,
    !values && "all its cells move together",
    settles && (isKnown ? `what it does to ${SETTLES} is left out` : `it sets ${SETTLES}, which has no derivative`),
  ].filter(Boolean);
  return {
    name: variable.name,
    at: labelsAt(axes, cellAt(axes, positionsAt(axes, cell))),
    value: values && Number.isFinite(values[cell]) ? theirs(values[cell]) : null,
    unit: formatUnit(unit),
    derivative: isKnown && values ? ours(slope) / theirs(sizes[cell]) + 0 : null,
    effect: isKnown ? ours(relative * RISE) : null,
    elasticity: isKnown && study.value !== 0 ? relative / study.value + 0 : null,
    method,
    ...(notes.length > 0 && { note: notes.join("; ") }),
  };
}

export async function findSensitivities(study: Study): Promise<Sensitivities> {
  const value = requireNumber(study);
  const { routesOf } = markedGraph(study);
  const settling = settlingParameters(study);
  const numeric = study.program.model.variables.filter((variable) => isNumeric(study, variable));
  const all = new Map(numeric.map((variable) => [variable, routesOf(variable)]));
  const isReached = (variable: Variable): boolean => all.get(variable)!.moving.size > 0;
  const isUsed = (variable: Variable): boolean => isReached(variable) || settling.has(variable);
  const parameters = await parametersOf(study, numeric.filter(isUsed));
  const routes = new Map(
    parameters.filter(({ variable }) => isReached(variable)).map((one) => [one, all.get(one.variable)!]),
  );
  const fixed = parameters
    .filter((parameter) => !routes.has(parameter))
    .flatMap((parameter) =>
      parameter.sizes.map((_, cell): Finding => ({ parameter, cell, slope: NaN, method: "none" })),
    );
  const findings = await withJumps(study, await localFindings(study, routes), routes);
  const size = ({ effect }: Sensitivity): number => (effect === null ? -1 : Math.abs(effect));
  return {
    ...study.figure,
    value,
    effectUnit: unitOfChange(study.figure.unit),
    parameters: [...findings, ...fixed]
      .map((finding) => described(study, finding, settling.has(finding.parameter.variable)))
      .toSorted((a, b) => size(b) - size(a)),
    unused: numeric.filter((variable) => !isUsed(variable)).map(({ name }) => name),
  };
}
