// The second pass: the kind, unit and dimensions of everything, and every error that needs no data to find.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { onlyInScenario } from "../../diagnostics/names.js";
import * as structure from "../../diagnostics/structure.js";
import * as messages from "../../diagnostics/types.js";
import { code } from "../../diagnostics/wording.js";
import { FREQUENCY_NAMES } from "../../grammar/period.js";
import {
  mentions,
  restsOn,
  type Change,
  type Check,
  type Dimension,
  type Model,
  type Output,
  type Scenario,
  type Term,
  type TermOf,
  type Variable,
} from "../model.js";
import { supposedScenario } from "../supposition.js";
import { formatUnit } from "../units.js";
import { checkChart } from "./charts.js";
import { asPeriod, constantsOf, type Constants } from "./constants.js";
import { broadcast, demandAlike, demandBoolean, demandNumber, demandPlain, labelOf, operandOf } from "./demands.js";
import { hasError, settleDomains } from "./domains.js";
import { checkEstimation, checkSample } from "./estimates.js";
import { inferTerm } from "./infer.js";
import { checkTable, termsOf } from "./tables.js";
import { Types, unify, type Checker, type Type, type Typing, UNKNOWN } from "./types.js";
import { checkVariables } from "./variables.js";
import { windowOf } from "./windows.js";

/** These are the other fields of a row of results. */
const ROW_FIELDS = ["scenario", "value"];

function checkOutput(checker: Checker, model: Model, output: Output): void {
  const { value: term, unit, where, span } = output;
  const value = operandOf(checker, term);
  if (where) demandBoolean(checker, operandOf(checker, where), "`where`");
  const taken = value.dimensions.find(({ name }) => ROW_FIELDS.includes(name));
  if (taken) checker.report(messages.dimensionNameTaken(taken.name, span));
  if (unit && !unify(value.holds, { kind: "number", unit: unit.unit })) {
    checker.report(messages.cannotShowIn(formatUnit(unit.unit), unit.span, labelOf(value)));
  }
  checkChart(checker, model, output, value);
}

function checkCheck(checker: Checker, { condition, where }: Check): void {
  const verdict = operandOf(checker, condition);
  demandBoolean(checker, verdict, "a check");
  if (!where) return;
  const selection = operandOf(checker, where);
  demandBoolean(checker, selection, "`where`");
  broadcast(checker, [verdict, selection]);
}

function checkWindow(checker: Checker, constants: Constants, change: Change): void {
  const { announced, during = announced } = change;
  const dates = [change.during?.first, change.during?.last, announced];
  if (!during || hasError(...dates)) return;
  const open = dates.find((date) => date && !asPeriod(constants(date)));
  if (open) return void checker.report(messages.notConstant(open.span, "the period of a change"));
  const window = windowOf(change, checker.typing, checker.time, constants);
  const { domain } = window?.dimension ?? checker.time;
  if (domain.kind !== "periods") return;
  if (!window) checker.report(messages.windowFrequency(during.span, FREQUENCY_NAMES[domain.frequency]));
  else if (window.backward) checker.report(messages.backwardRange(during.span));
  else if (window.early) checker.report(structure.announcedTooLate(announced!.span));
  else if (window.outside) checker.report(structure.windowOutside(during.span, domain));
}

function checkChange(checker: Checker, constants: Constants, change: Change): void {
  const { transform, operator } = change;
  const [target, value] = [change.target, change.value].map((term) => operandOf(checker, term));
  const sign = code(operator);
  const adjusts = operator === "+=" || operator === "-=";
  const { kind } = target.holds;
  if (change.where) demandBoolean(checker, operandOf(checker, change.where), "`where`");
  const { definition } = change.variable;
  const isVector = definition.kind === "draw" && definition.distribution === "multivariate_normal";
  if (change.given && (!isVector || transform) && kind !== "unknown")
    checker.report(messages.cannotCondition(change.target.span));
  broadcast(checker, [target, value]);
  checkWindow(checker, constants, change);
  if (adjusts && !transform && (kind === "label" || kind === "period")) return demandPlain(checker, value, "a step");
  if (kind === "boolean" && operator === "=" && !transform) return demandBoolean(checker, value, sign);
  if (kind === "boolean") return void checker.report(messages.needsNumber(sign, labelOf(target), kind));
  // A change in a logarithm is a factor, whatever the unit.
  if (transform === "logit" || (transform === "log" && !adjusts)) demandPlain(checker, target, code(transform));
  else if ((transform || operator !== "=") && demandNumber(checker, target, sign).kind === "unknown") return;
  if (operator === "*=" || (transform && transform !== "diff")) demandPlain(checker, value, sign);
  else demandAlike(checker, [target, value], adjusts ? "add" : "replace");
}

function checkScenario(checker: Checker, model: Model, scenario: Scenario): void {
  const constants = constantsOf(scenario);
  for (const change of scenario.changes) checkChange(checker, constants, change);
  for (const refit of scenario.refits) checkSample(checker, refit);
  for (const table of model.tables) checkTable(checker, constants, table, table.files);
  for (const swap of scenario.swaps) checkTable(checker, constants, swap.table, swap.files);
}

function checkSupposition(checker: Checker, model: Model, term: TermOf<"supposing">, from: Scenario): void {
  const supposed = supposedScenario(term, from);
  const [before, constants] = [from, supposed].map((scenario) => constantsOf(scenario));
  if (term.scaled) return supposed.changes.forEach((change) => checkWindow(checker, constants, change));
  for (const change of term.changes) checkChange(checker, constants, change);
  const settings = model.tables.flatMap((table) => termsOf(table, from.swaps));
  if (settings.some((setting) => setting && JSON.stringify(before(setting)) !== JSON.stringify(constants(setting))))
    checker.report(onlyInScenario(term.span));
}

/** The variables to which some scenario gives the dimension. */
function gainersOf({ scenarios, time, path }: Model, dimension: Dimension): ReadonlySet<Variable> {
  if (dimension !== time && dimension !== path) return new Set();
  const gives = ({ during, value }: Change): boolean =>
    (dimension === time && during !== undefined) || restsOn(value, (part) => mentions(part, dimension));
  return new Set(scenarios.flatMap(({ changes }) => changes.filter(gives).map(({ variable }) => variable)));
}

function addJoinedText(model: Model, term: Term): void {
  const texts = model.scenarios.map((scenario) => constantsOf(scenario)(term));
  for (const text of texts) if (typeof text === "string") model.texts.add(text);
}

export function check(model: Model, diagnostics: Diagnostic[]): Typing {
  settleDomains(model, diagnostics);
  const typing: Typing = {
    types: new Types(),
    targets: new Map(),
    regroupings: new Map(),
    along: { init: new Map(), terminal: new Map() },
    settling: new Map(),
    recursions: { init: new Map(), terminal: new Map() },
  };
  const gainers = new Map<Dimension, ReadonlySet<Variable>>();
  const checker: Checker = {
    typing,
    time: model.time,
    path: model.path,
    dimensions: model.dimensions,
    provisional: false,
    mayGain(term, dimension) {
      const changed = gainers.get(dimension) ?? gainersOf(model, dimension);
      gainers.set(dimension, changed);
      return changed.size > 0 && restsOn(term, (part) => part.kind === "variable" && changed.has(part.variable));
    },
    hasFailed: () => diagnostics.some(({ severity }) => severity === "error"),
    constant: constantsOf(model.scenarios[0]),
    report: (diagnostic) => (diagnostics.push(diagnostic), UNKNOWN),
    infer(term: Term): Type {
      const type = inferTerm(this, term);
      typing.types.set(term, type);
      if (term.kind === "apply" && term.operation === "+" && type.holds.kind === "text") addJoinedText(model, term);
      return type;
    },
  };
  checkVariables(checker, model);
  if (model.seed && !Number.isSafeInteger(checker.constant(model.seed)) && !hasError(model.seed)) {
    checker.report(messages.notConstant(model.seed.span, "the seed, a whole number,"));
  }
  for (const estimation of model.estimations) checkEstimation(checker, estimation);
  for (const output of model.outputs) checkOutput(checker, model, output);
  for (const one of model.checks) checkCheck(checker, one);
  for (const scenario of model.scenarios) checkScenario(checker, model, scenario);
  for (const term of model.suppositions)
    for (const from of model.scenarios) checkSupposition(checker, model, term, from);
  return typing;
}
