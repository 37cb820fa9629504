// Quick fixes: for a misspelt name, a missing import, unit, `init` or `start`, and a cycle that wants `solve`.

import { usesIn } from "../../compiler/check/uses.js";
import { components, isCycle } from "../../compiler/components.js";
import type { Variable } from "../../compiler/model.js";
import { relativePath } from "../../compiler/paths.js";
import { textOf, type Diagnostic, type Span } from "../../diagnostics/diagnostic.js";
import { code, quoted, suggestionsIn } from "../../diagnostics/wording.js";
import type { SourceFile } from "../../grammar/syntax.js";
import { STANDARD_LIBRARY } from "../../stdlib/index.js";
import type { Analysis } from "./analysis.js";
import { indentOf, insertBefore, lineEndOf, linesOf, replace } from "./edits.js";
import { isLibrary, type Files } from "./files.js";
import { fileOf, scopesOf } from "./meanings.js";
import { mentionAt, moduleName, namesOf, roleOf, type Declaration } from "./names.js";
import type { Edit, Fix } from "./protocol.js";

/** After the last import, or else at the top, below the file's opening comment. */
function addAtTop({ source, statements }: SourceFile, line: string): Edit {
  const last = statements.findLast(({ kind }) => kind === "import");
  const end = lineEndOf(source.text);
  const at = last && linesOf(last.span)?.end;
  if (at === undefined) return insertBefore(statements[0].span, line);
  return replace({ source, start: at, end: at }, (source.text[at - 1] === "\n" ? "" : end) + line + end);
}

/** For `basel.x` the module of that name; for `risk_weight(...)` each library module that has it. */
async function importFixes(files: Files, analysis: Analysis, span: Span): Promise<Fix[]> {
  const { path: from } = span.source;
  const file = fileOf(analysis, from);
  const mention = mentionAt(file, span.start);
  if (!mention) return [];
  const { name, role } = mention;
  const fix = (path: string, ...more: Edit[]): Fix => {
    const line = `import ${quoted(path)}`;
    const edit = addAtTop(file, line);
    return { title: `Add ${code(line)}`, edits: [edit, ...more] };
  };
  if (role === "owner") {
    const own = (await files.list()).filter(
      (path) => path !== from && path.endsWith(".dur") && moduleName(path) === name,
    );
    const written = own.map((path) => relativePath(from, path).replace(/^(?!\.\.\/)/, "./"));
    return [...written, ...(STANDARD_LIBRARY.has(`std/${name}`) ? [`std/${name}`] : [])].map((path) => fix(path));
  }
  if (role !== "function" && role !== "shock") return [];
  return [...STANDARD_LIBRARY].flatMap(([path, text]) => {
    if (!text.includes(` ${name}(`) || scopesOf(analysis, file)[0]?.own("value", moduleName(path))) return [];
    const { declarations } = namesOf(files.parse({ path: `${path}.dur`, text }).file);
    if (![...declarations.values()].some((one) => one.name === name && roleOf(one.kind) === role)) return [];
    const qualified = `${moduleName(path)}.${name}`;
    return { ...fix(path, replace(span, qualified)), title: `Import ${quoted(path)} and use ${code(qualified)}` };
  });
}

/** The equation in a user's file that holds a span. */
function equationAt(analysis: Analysis, { source, start }: Span): Declaration | undefined {
  if (isLibrary(source.path)) return undefined;
  return [...namesOf(fileOf(analysis, source.path)).declarations.values()].find(
    ({ statement }) => "left" in statement && statement.span.start <= start && start < statement.span.end,
  );
}

const BOOLEAN_OPERATIONS = ["and", "or", "not", "==", "!=", "<", "<=", ">", ">="];

/** Zero fits any unit, but a level that grows by factors would stay at zero. */
function companionFix(analysis: Analysis, variable: Variable | undefined, word: string): Fix[] {
  const equation = variable?.role === "equation" ? equationAt(analysis, variable.span) : undefined;
  if (!variable || !equation) return [];
  const { definition, sides } = variable;
  const isBoolean = definition.kind === "apply" && BOOLEAN_OPERATIONS.includes(definition.operation);
  const value = isBoolean ? "false" : sides?.transform === "dlog" || sides?.transform === "log" ? "1" : "0";
  const line = `${word} ${equation.name} = ${value}`;
  return [{ title: `Add ${code(line)}`, edits: [insertBefore(equation.statement.span, line)] }];
}

/** All the variables that are tangled up with the one whose equation holds the span, not only the loop that is printed. */
function tangleAt({ model }: Analysis, { source, start }: Span, samePeriod: boolean): readonly Variable[] | undefined {
  const needs = ({ definition }: Variable): Variable[] =>
    usesIn(definition)
      .filter((use) => use.plain || !samePeriod)
      .map((use) => use.variable);
  const holdsSpan = ({ span }: Variable): boolean => span.source === source && span.start <= start && start < span.end;
  return components(model?.variables ?? [], needs).find(
    (members) => members.some(holdsSpan) && isCycle(members, needs),
  );
}

/** Gathers the equations, with their comments, where the first stands. They must stand in one block. */
function solveFix(analysis: Analysis, span: Span, samePeriod: boolean): Fix[] {
  const tangle = (samePeriod ? tangleAt(analysis, span, true) : undefined) ?? tangleAt(analysis, span, false) ?? [];
  const named = tangle.filter(({ role }) => role === "equation" || role === "param");
  if (named.length === 0 || named.some(({ solve }) => solve)) return [];
  const inOneBlock = (all: (Declaration | undefined)[]): all is Declaration[] =>
    all.every(
      (one) =>
        one && one.block === all[0]!.block && one.span.source === all[0]!.span.source && one.block?.kind !== "estimate",
    );
  const equations = [named.map((one) => one.span), named.map((one) => one.calledAt ?? one.span)]
    .map((spans) => [...new Set(spans.map((one) => equationAt(analysis, one)))])
    .find(inOneBlock)
    ?.toSorted((a, b) => a.span.start - b.span.start);
  const lines = equations?.map(({ statement }) => linesOf(statement.span));
  if (!equations || !lines?.every((one) => one !== undefined)) return [];
  const [indent, end] = [indentOf(equations[0].statement.span), lineEndOf(lines[0].source.text)];
  const body = lines.map((one) =>
    textOf(one)
      .trimEnd()
      .replace(/^(?=.)/gm, "  "),
  );
  const block = [`${indent}solve {`, ...body, `${indent}}`, ""].join(end);
  return [
    { title: "Solve these equations together", edits: lines.map((one, at) => replace(one, at === 0 ? block : "")) },
  ];
}

export async function fixesFor(
  files: Files,
  analysis: Analysis,
  { code: id, message, labels, help }: Diagnostic,
): Promise<Fix[]> {
  const span = labels.at(0)?.span;
  if (!span || isLibrary(span.source.path)) return [];
  const named = (name?: string): Variable | undefined =>
    analysis.model?.variables.find((one) => one.name === name && one.role !== "inner");
  const [, advice] = /(?:add|declare it:) `(\w+) /.exec(help ?? "") ?? [];
  if (id === "D263") return companionFix(analysis, named(/`(.*?)`/.exec(message)?.[1]), advice);
  if (id === "D261") return companionFix(analysis, named(/: (.*?) →/.exec(message)?.[1]), advice);
  if (id === "D260" || id === "D262") return help?.includes("`solve") ? solveFix(analysis, span, id === "D260") : [];
  const spellings = suggestionsIn(help).map((text) => ({
    title: `Change to ${code(text)}`,
    edits: [replace(span, text)],
  }));
  if (id !== "D301") return spellings;
  const unit = `unit ${textOf(span)}`;
  const declared =
    advice === "unit"
      ? [{ title: `Add ${code(unit)}`, edits: [addAtTop(fileOf(analysis, span.source.path), unit)] }]
      : [];
  const imports = await importFixes(files, analysis, span);
  return [...imports, ...spellings, ...declared];
}
