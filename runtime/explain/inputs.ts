// Finds what an expression reads in one cell: the variables, and the parts such as sums that deserve a line of their own.

import { stepOf } from "../../compiler/check/lags.js";
import type { Frame } from "../../compiler/expand/frame.js";
import { frameOfSubscript } from "../../compiler/expand/overlays.js";
import { positionOf } from "../../compiler/expand/subscripts.js";
import { expandTerm } from "../../compiler/expand/terms.js";
import { familyOf, subterms, type Index, type Term, type TermOf } from "../../compiler/model.js";
import { cellAt, type Cell } from "../reference/meanings.js";
import { matchedCell } from "./cells.js";
import { ofOperands } from "./members.js";
import type { Probe } from "./probe.js";

/** An expression in one cell of one scenario. */
export interface Site {
  readonly term: Term;
  readonly frame: Frame;
  readonly cell: Cell;
}

/** `diff(x + y)` keeps `x + y` in a variable that the user never sees. */
export const isShared = ({ variable }: TermOf<"variable">): boolean =>
  variable.role === "inner" && !variable.along && variable.span === variable.definition.span;

async function positionRead(probe: Probe, { frame, cell }: Site, index: Index): Promise<number> {
  const dimension = frame.expansion.typing.targets.get(index)!;
  const step = stepOf(index.value, frame.constant);
  // A step may go before the first label, where an `init` holds; as a value, that position does not exist.
  if (step && familyOf(step.dimension) === familyOf(dimension))
    return cell.get(frame.data.axis(step.dimension))! + step.offset;
  return probe.value(positionOf(frame, index), cell);
}

/** Where a subscript, an `@` or a list sends the reader. Undefined for any other term, and where there is no such cell. */
export async function redirected(probe: Probe, site: Site): Promise<Site | undefined> {
  const { term, frame, cell } = site;
  const { expansion } = frame;
  if (term.kind === "variable") return isShared(term) ? { ...site, term: term.variable.definition } : undefined;
  if (term.kind === "list") {
    const axis = frame.data.axis(term.dimension!);
    const item = term.items[cell.get(axis)! - axis.first];
    return item && { ...site, term: item };
  }
  if (term.kind === "inScenario" && expansion.model.scenarios.includes(term.scenario)) {
    const other = expansion.frame(term.scenario);
    return { term: term.value, frame: other, cell: matchedCell(cell, other.data) };
  }
  if (term.kind !== "subscript") return undefined;
  const positions = await Promise.all(term.indices.map((index) => positionRead(probe, site, index)));
  const axes = term.indices.map((index) => frame.data.axis(expansion.typing.targets.get(index)!));
  return positions.every(Number.isInteger)
    ? { term: term.value, frame: frameOfSubscript(frame, term), cell: cellAt(axes, positions, cell) }
    : undefined;
}

const OWN_LINE: readonly string[] = [
  "variable",
  "column",
  "reduce",
  "resample",
  "matrix",
  "along",
  "inScenario",
  "supposing",
];

/** How much is shown of a draw's weights, or of its row of a covariance matrix. */
const ROW_CELLS = 3;

/** In the order written. Of an `if`, only the condition and the branch that is taken count. */
export async function inputsOf(probe: Probe, site: Site): Promise<Site[]> {
  const { term, frame, cell } = site;
  const target = await redirected(probe, site);
  if (!target && OWN_LINE.includes(term.kind)) return [site];
  let parts = subterms(term);
  if (term.kind === "subscript") parts = parts.slice(1);
  else if (target || term.kind === "list") parts = [];
  else if (term.kind === "apply" && term.operation === "if") {
    const condition = await probe.value(expandTerm(frame, parts[0]), cell);
    parts = Number.isNaN(condition) ? [parts[0]] : [parts[0], parts[condition ? 1 : 2]];
  } else if (term.kind === "apply" && term.operation === "require") parts = parts.slice(0, 1);
  else if (term.kind === "draw" && term.distribution === "choice") parts = [];
  const whole =
    term.kind === "draw" &&
    (term.among?.length ? term.among : frame.expansion.typing.regroupings.get(term)?.over.slice(1));
  const sites =
    whole && parts.length > 0
      ? (await ofOperands(probe, site, whole, ROW_CELLS)).sites
      : [...(target ? [target] : []), ...parts.map((part) => ({ ...site, term: part }))];
  return (await Promise.all(sites.map((one) => inputsOf(probe, one)))).flat();
}
