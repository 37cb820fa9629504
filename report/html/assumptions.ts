// What a report's results rest on: each scenario with its changes as written, and the parameters.

import type { Program } from "../../compiler/compile.js";
import type { Scenario, Variable } from "../../compiler/model.js";
import { textOf, type Span } from "../../diagnostics/diagnostic.js";
import { parse } from "../../grammar/parse.js";
import { documentationOf, type SourceFile, type Statement, type StatementOf } from "../../grammar/syntax.js";
import { scenarioPen } from "../charts/palette.js";
import { shortName } from "../pivot.js";
import { markup, plainTable, prose, type Content } from "./markup.js";

const holds = (outer: Span, inner: Span): boolean =>
  outer.source === inner.source && outer.start <= inner.start && inner.end <= outer.end;

/** As written, without the indent of its first line. */
function written(span: Span): string {
  const { text } = span.source;
  const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", span.start) + 1, span.start))![0];
  return textOf(span).replaceAll("\r", "").replaceAll(`\n${indent}`, "\n");
}

/** The main file's scenarios have no prefix. Among imported ones of the same name, its changes tell which it is. */
function declarationOf(files: readonly SourceFile[], scenario: Scenario): StatementOf<"scenario"> | undefined {
  const name = scenario.name.split(".").at(-1);
  const found = (name === scenario.name ? files.slice(0, 1) : files.slice(1))
    .flatMap(({ statements }) => statements)
    .filter((statement) => statement.kind === "scenario")
    .filter((statement) => statement.name.text === name);
  const steps = [...scenario.changes, ...scenario.swaps, ...scenario.refits];
  return found.length === 1 ? found[0] : found.findLast(({ span }) => steps.some((step) => holds(span, step.span)));
}

const code = ({ span }: Statement, comment?: string): Content =>
  markup`<pre>${comment && markup`<span class="comment">${comment.replace(/^/gm, "# ")}</span>\n`}${written(span)}</pre>\n`;

export function scenarioSections({ model, sources }: Program, run: readonly string[]): Content {
  const files = sources.map((source) => parse(source).file);
  const names = model.scenarios.map(({ name }) => name);
  const scenarios = model.scenarios.filter(({ name }) => run.includes(name));
  const declarations = scenarios.map((scenario) => declarationOf(files, scenario));
  const steps = scenarios.flatMap(({ changes, swaps, refits }) => [...changes, ...swaps, ...refits]);
  // The shocks that these scenarios apply, and any parent that was not itself run.
  const shared = files
    .flatMap(({ statements }) => statements)
    .filter(
      (statement) => statement.kind === "shock" || (statement.kind === "scenario" && !declarations.includes(statement)),
    )
    .filter(({ span }) => steps.some((step) => holds(span, step.span)));
  const sections = scenarios.map(({ name }, at) => {
    const declaration = declarations[at];
    const swatch = markup`<span class="swatch" style="background: ${scenarioPen(name, names).colour}"></span>`;
    const body = declaration
      ? [prose(documentationOf(declaration.span)), code(declaration)]
      : name === "baseline"
        ? prose("The model as written, with no changes.")
        : scenarios[at].changes.map(({ span }) => markup`<pre>${written(span)}</pre>`);
    return markup`<section class="together"><h3>${swatch}<span class="unit">Scenario</span> ${shortName(name, names)}</h3>${body}</section>\n`;
  });
  const applied = shared.map((statement) => code(statement, documentationOf(statement.span)));
  return [sections, applied.length > 0 && markup`<h3>What the scenarios apply</h3>${applied}`];
}

/** Those that the main file or `--set` decides, and the rest. `values` are the manifest's. */
export function parameterTables(
  { model, sources }: Program,
  values: Readonly<Record<string, string>>,
): { own?: Content; imported?: Content } {
  const all = model.variables.filter(({ role }) => role === "param");
  const isOwn = ({ span, definition, replaced }: Variable): boolean =>
    replaced !== undefined || span.source === sources[0] || definition.span.source === sources[0];
  const row = ({ name, span, replaced }: Variable): Content[] => [
    markup`<code>${name}</code>`,
    [
      markup`<code>${values[name]}</code>`,
      replaced && markup`<div class="note">in place of <code>${textOf(replaced.span)}</code></div>`,
    ],
    prose(documentationOf(span)),
  ];
  function table(some: readonly Variable[]): Content {
    const columns = some.some(({ span }) => documentationOf(span)) ? 3 : 2;
    const rows = some.map((variable) => row(variable).slice(0, columns));
    return rows.length > 0 && plainTable(["Parameter", "Value", "Note"].slice(0, columns), rows, "parameters");
  }
  return { own: table(all.filter(isOwn)), imported: table(all.filter((variable) => !isOwn(variable))) };
}
