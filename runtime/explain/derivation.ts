// Why a number is what it is: its equation with the values of its inputs, then theirs, one level at a time.

import { expandTerm } from "../../compiler/expand/terms.js";
import { expandVariable } from "../../compiler/expand/variables.js";
import { offsetOf, unionOf } from "../../compiler/graph/axis.js";
import type { Term } from "../../compiler/model.js";
import { compatible, formatUnit, type Unit } from "../../compiler/units.js";
import { DuressError, type DataPlace } from "../../diagnostics/diagnostic.js";
import { noSuchStep } from "../../diagnostics/explain.js";
import { decoder, naturalUnit } from "../outputs.js";
import { positionsOf } from "../reference/meanings.js";
import type { Step } from "./answers.js";
import { frameAt, isExpectation, linesOf } from "./formulas.js";
import { inputsOf, redirected, type Site } from "./inputs.js";
import { membersOf } from "./members.js";
import { Probe } from "./probe.js";
import { oneLine } from "./quote.js";
import { isNamed, labelsAt, unitOf, type Study } from "./study.js";

export interface Extent {
  /** How many levels of inputs to give. The default is 3. */
  readonly depth?: number;
  /** How many terms of a sum to give. The default is 5. */
  readonly terms?: number;
  /** The `path` of a step in an earlier answer to the same question, at which this one is to start. */
  readonly path?: readonly number[];
}

/** A step whose inputs have not been looked for yet. */
interface Draft {
  readonly step: { -readonly [Key in keyof Step]: Step[Key] };
  /** Equal for two drafts of the same cell of the same thing. */
  readonly identity: string;
  readonly unit: Unit;
  /** The right sides that hold. */
  readonly parts: readonly Site[];
}

function nameOf(term: Term): string {
  if (term.kind === "column") return `${term.column.table.name}.${term.column.name}`;
  if (term.kind !== "variable") return oneLine(term.span);
  const { variable } = term;
  if (isNamed(variable)) return variable.name;
  return variable.role === "inner" ? oneLine(variable.span) : variable.name.split(".").at(-1)!;
}

function placeOf({ term, frame, cell }: Site): DataPlace | undefined {
  if (term.kind !== "column") return undefined;
  const { over, extents, origin } = frame.data.column(term.column);
  const offset = offsetOf(extents, positionsOf(over, cell));
  return origin.kind === "column" && offset >= 0 ? origin.place(offset) : undefined;
}

class Walk {
  private readonly probe: Probe;
  private readonly numbers = new Map<object, number>();

  constructor(
    private readonly study: Study,
    private readonly terms: number,
  ) {
    this.probe = new Probe(study.frame.expansion, study.evaluate);
  }

  private number(item: object): number {
    return this.numbers.get(item) ?? this.numbers.set(item, this.numbers.size).size - 1;
  }

  private async followed(site: Site): Promise<Site> {
    const target = await redirected(this.probe, site);
    return target ? this.followed(target) : site;
  }

  /** `preferred` is the unit of the step above, where that is this value again or a total of it. */
  async draft(written: Site, preferred?: Unit): Promise<Draft> {
    const { program, data } = this.study;
    const site = await this.followed(written);
    const { term, cell } = site;
    const variable = term.kind === "variable" ? term.variable : undefined;
    const { overlay } = site.frame;
    const until = variable && overlay?.change?.variable === variable ? overlay.change : undefined;
    const home = variable && overlay && !overlay.copies(variable) ? overlay.outer : site.frame;
    const frame = variable ? frameAt(home, cell) : home;
    const node = variable ? expandVariable(until ? site.frame : frame, variable) : expandTerm(frame, term);
    // The changes get their frames as the variable is expanded.
    frame.expansion.finish();
    const [value, lines] = await Promise.all([
      this.probe.value(node, cell),
      variable ? linesOf(this.probe, frame, variable, cell, until) : [],
    ]);
    const { holds, dimensions } = program.typing.types.get(variable ?? term)!;
    const declared = dimensions.map((dimension) => frame.data.axis(dimension));
    const axes = unionOf(node.axes, declared).filter((axis) => cell.has(axis));
    const own = variable ? unitOf(program, variable) : naturalUnit(holds);
    const unit = preferred && holds.kind === "number" && compatible(preferred, own) ? preferred : own;
    const parts = variable
      ? lines.flatMap((line) => (line.term ? { term: line.term, frame: line.frame ?? frame, cell } : []))
      : [site];
    const place = parts.length === 1 ? placeOf(parts[0]) : undefined;
    const isSolved = lines.some(
      (line) => line.term?.kind === "unknown" || (line.formula.kind === "equation" && variable?.solve),
    );
    const step: Draft["step"] = {
      name: until ? `${nameOf(term)}, before the change` : nameOf(term),
      scenario: frame.scenario.name,
      at: labelsAt(axes, cell),
      value: Number.isFinite(value)
        ? decoder(holds, unit, frame.scenario.dataOf ?? frame.scenario, data)(value + 0)
        : null,
      unit: formatUnit(unit),
      path: [],
      formulas: lines.map(({ formula }) => formula),
      ...(place && { data: JSON.parse(JSON.stringify(place)) as DataPlace }),
      ...(isSolved && { solved: true }),
      ...(isExpectation(frame, axes, cell) && { expected: true }),
      inputs: [],
    };
    const identity = [
      this.number(until ?? variable ?? term),
      this.number(frame.scenario),
      ...positionsOf(axes, cell),
    ].join();
    return { step, identity, unit, parts };
  }

  /** What a step reads, and whether that is in the step's own unit. */
  async sitesUnder({
    step,
    parts,
  }: Draft): Promise<{ sites: readonly Site[]; alike: boolean; others?: Step["others"] }> {
    const only = parts.length === 1 ? await this.followed(parts[0]) : undefined;
    const members = only && (await membersOf(this.probe, only, this.terms));
    if (members) return { ...members, alike: only.term.kind === "reduce" && !only.term.weights && !only.term.level };
    if (only?.term.kind === "column" && only.term === parts[0].term) return { sites: [], alike: false };
    const found = (await Promise.all(parts.map((part) => inputsOf(this.probe, part)))).flat();
    // A part that cannot be taken apart is found as its own input.
    const sites = found.filter(({ term }) => step.formulas.length > 0 || term !== parts[0].term);
    return { sites, alike: sites.length === 1 && sites[0].term === only?.term };
  }

  async open(draft: Draft): Promise<Draft[]> {
    const { step, unit } = draft;
    const { sites, alike, others } = await this.sitesUnder(draft);
    const drafts = await Promise.all(sites.map((site) => this.draft(site, alike ? unit : undefined)));
    // A condition names the unknown that it defines.
    const seen = new Set([draft.identity]);
    const inputs = drafts.filter(({ identity }) => !seen.has(identity) && seen.add(identity));
    inputs.forEach((input, at) => (input.step.path = [...step.path, at]));
    step.inputs = inputs.map((input) => input.step);
    if (others) {
      const decode = decoder({ kind: "number" }, unit, this.study.frame.scenario, this.study.data);
      step.others = others.total === undefined ? others : { ...others, total: decode(others.total) as number };
    }
    return inputs;
  }
}

/** Whether an expression names anything that would be a step. */
function readsAnything(term: Term): boolean {
  if (term.kind === "list") return term.items.some(readsAnything);
  if (term.kind === "apply" || term.kind === "draw") return term.operands.some(readsAnything);
  return !["number", "text", "boolean", "period", "dimension", "column", "estimated"].includes(term.kind);
}

/** `a = b` only renames, so it uses up no depth. */
const isAlias = ({ step, parts }: Draft): boolean => step.formulas.length === 1 && parts[0].term.kind === "variable";

export async function derive(study: Study, { depth = 3, terms = 5, path = [] }: Extent): Promise<Step> {
  const { variable, frame, cell, unit } = study;
  const walk = new Walk(study, terms);
  let root = await walk.draft({ term: { kind: "variable", variable, span: variable.span }, frame, cell }, unit);
  for (const place of path) {
    root = (await walk.open(root))[place];
    if (!root) throw new DuressError(noSuchStep(path));
  }
  const opened = new Set<string>();
  for (let level = [{ draft: root, left: depth }]; level.length > 0;) {
    const fresh = level.filter(({ draft: { step, identity, parts }, left }) => {
      if (parts.length === 1 && !readsAnything(parts[0].term)) return false;
      if (opened.has(identity)) step.cut = "repeated";
      else if (left <= 0) step.cut = "depth";
      else opened.add(identity);
      return !step.cut;
    });
    const below = fresh.map(async ({ draft, left }) =>
      (await walk.open(draft)).map((input) => ({ draft: input, left: isAlias(draft) ? left : left - 1 })),
    );
    level = (await Promise.all(below)).flat();
  }
  return root.step;
}
