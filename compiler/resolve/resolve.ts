// The first pass: from parsed files to one flat model. Dimensions and units are shared by name among a user's files;
// every other name belongs to its file.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Statement, StatementOf } from "../../grammar/syntax.js";
import type { Model, Scenario } from "../model.js";
import type { Module } from "../modules.js";
import { BUILT_IN_UNITS } from "../units.js";
import { Context, placeIn } from "./context.js";
import { declareDimension, newDimension } from "./dimensions.js";
import { resolveScenarios, resolveSteps } from "./scenarios.js";
import { BROKEN, Scope, type ScenarioEntity, type Scopes, type Template } from "./scope.js";
import { applySettings, type Settings } from "./settings.js";
import { declareStatements } from "./statements.js";
import { declareTable } from "./tables.js";
import { enterForTrial } from "./templates.js";
import { resolveTerm } from "./terms.js";
import { declareUnit } from "./units.js";

function emptyModel(): Model {
  const [time, path] = [newDimension("t", 2e6), newDimension("path", 3e6)];
  const scenarios = [{ name: "baseline", changes: [], swaps: [], refits: [] }];
  const lists = { variables: [], tables: [], estimations: [], outputs: [], checks: [], suppositions: [] };
  return { time, path, dimensions: [time, path], scenarios, texts: new Set(), ...lists };
}

function rootScope(model: Model): Scope {
  const setting = {
    block: "file",
    prefix: "",
    rows: [],
    calls: [],
    main: false,
    trial: false,
  } as const;
  const root = new Scope(undefined, setting);
  for (const dimension of model.dimensions) root.set("value", dimension.name, { kind: "dimension", dimension });
  for (const unit of BUILT_IN_UNITS) root.set("unit", unit.name, { kind: "unit", resolve: () => unit });
  root.set("scenario", "baseline", { kind: "scenario", scenario: model.scenarios[0], scope: root });
  return root;
}

/** The main file's `time` and `simulate` lines hold; an imported file's serve where it has none. */
function declareExtent(context: Context, scope: Scope, statement: StatementOf<"time" | "simulate">): void {
  const { model } = context;
  const { span } = statement;
  const { declarations } = statement.kind === "time" ? model.time : model.path;
  const twin = declarations.find((earlier) => earlier.span.source === span.source);
  if (twin) return context.report(messages.declaredTwice(statement.kind, span, twin.span));
  const at = declarations.push({ span }) - 1;
  const place = placeIn(scope, statement.kind);
  context.later("define", () => {
    if (statement.kind === "time") {
      const [value, last] = [statement.first, statement.last].map((part) => resolveTerm(context, place, part));
      declarations[at] = { value, last, span };
    } else {
      declarations[at] = { last: resolveTerm(context, place, statement.paths), span };
      if (at === 0 && statement.seed) model.seed = resolveTerm(context, place, statement.seed);
    }
  });
}

function declareTemplate(context: Context, scope: Scope, statement: Template["statement"], standard: boolean): void {
  const template: Template = { kind: "template", statement, scope, used: standard };
  context.declare(scope, statement.kind === "shock" ? "shock" : "function", statement.name, template);
  context.templates.push(template);
}

/** `scenario baseline` declares nothing, so any file may have several. */
function baselineChecks(context: Context, scope: Scope, statement: StatementOf<"scenario">): ScenarioEntity {
  const body = statement.body.filter(({ kind }) => kind === "check" || kind === "broken");
  const stray = statement.parents[0] ?? statement.body.find((line) => !body.includes(line));
  if (stray) context.report(messages.changesBaseline(stray.span));
  const [scenario] = context.model.scenarios;
  return { kind: "scenario", scenario, statement: { ...statement, parents: [], body }, scope };
}

function declareScenario(context: Context, scope: Scope, statement: StatementOf<"scenario">): ScenarioEntity[] {
  const { name } = statement;
  if (name.text === "baseline") return [baselineChecks(context, scope, statement)];
  const scenario: Scenario = { name: scope.setting.prefix + name.text, changes: [], swaps: [], refits: [] };
  const entity: ScenarioEntity = { kind: "scenario", scenario, statement, scope };
  if (context.declare(scope, "scenario", name, entity)) context.model.scenarios.push(scenario);
  return [entity];
}

/** A scope for each module; its names take the prefix of the first `import` that reaches it. */
function linkModules(context: Context, root: Scope, modules: readonly Module[]): Map<Module, Scope> {
  const scopes = new Map([[modules[0], root.child({ main: true })]]);
  const prefixes = new Set<string>();
  for (const [module, scope] of scopes) {
    context.record(module.file, scope);
    for (const statement of module.file.statements.filter((inner) => inner.kind === "import")) {
      const stem = /([^\\/]*?)(\.dur)?$/.exec(statement.path.text)![1];
      const name = statement.alias ?? { text: stem, span: statement.path.span };
      const imported = module.imports.get(statement);
      if (imported && !scopes.has(imported)) {
        const prefix = `${prefixes.has(`${name.text}.`) ? scope.setting.prefix : ""}${name.text}.`;
        prefixes.add(prefix);
        scopes.set(imported, root.child({ prefix }));
      }
      context.declare(scope, "value", name, imported ? { kind: "group", scope: scopes.get(imported)! } : BROKEN);
    }
  }
  return scopes;
}

export function resolve(
  modules: readonly Module[],
  settings: Settings,
  diagnostics: Diagnostic[],
  record?: Scopes,
): Model {
  const model = emptyModel();
  const context = new Context(model, diagnostics, record);
  const root = rootScope(model);
  const scopes = linkModules(context, root, modules);
  const scenarios: ScenarioEntity[] = [];
  const each = (action: (statement: Statement, scope: Scope, module: Module) => void): void => {
    for (const [module, scope] of scopes)
      for (const statement of module.file.statements) action(statement, scope, module);
  };
  // Models first: whether `a = m(x)` is a variable or a group depends on what `m` is.
  each((statement, scope, { standard }) => {
    if (statement.kind === "fn" || statement.kind === "model" || statement.kind === "shock") {
      declareTemplate(context, scope, statement, standard);
    }
  });
  each((statement, scope, { standard }) => {
    // The library's dimensions stay its own, so that adding one can never clash with a user's.
    if (statement.kind === "dim") declareDimension(context, scope, standard ? scope.child({}) : root, statement);
    else if (statement.kind === "unit") declareUnit(context, scope, root, statement);
    else if (statement.kind === "time" || statement.kind === "simulate") declareExtent(context, scope, statement);
    else if (statement.kind === "table") declareTable(context, scope, statement);
    else if (statement.kind === "scenario") scenarios.push(...declareScenario(context, scope, statement));
    declareStatements(context, scope, [statement]);
  });
  applySettings(context, scopes.get(modules[0])!, settings);
  context.finish();
  resolveScenarios(context, scenarios);
  context.finish();
  for (const task of context.afterScenarios) {
    task();
    context.finish();
  }
  for (const template of context.templates) {
    if (template.used) continue;
    const scope = enterForTrial(context, template);
    if (template.statement.kind === "shock") resolveSteps(context, scope, template.statement.body);
    else declareStatements(context, scope, template.statement.body);
    context.finish();
  }
  return model;
}
