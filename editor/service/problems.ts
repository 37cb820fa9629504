// A program's diagnostics as one file shows them. An error in a file that it imports is shown on the `import`.

import { isError } from "../../compiler/compile.js";
import type { Module } from "../../compiler/modules.js";
import { positionOf, type Diagnostic, type Span } from "../../diagnostics/diagnostic.js";
import { diagnosticsOf, type Analysis } from "./analysis.js";
import type { Files } from "./files.js";
import { fixesFor } from "./fixes.js";
import type { Problem } from "./protocol.js";

/** For each file that a module reaches, the path of the first of its imports that leads there. */
function importsOf(module: Module): Map<string, Span> {
  const leads = new Map<string, Span>();
  const reach = ({ file, imports }: Module, span: Span): void => {
    if (leads.has(file.source.path)) return;
    leads.set(file.source.path, span);
    for (const inner of imports.values()) reach(inner, span);
  };
  for (const [statement, imported] of module.imports) reach(imported, statement.path.span);
  return leads;
}

function messageOf({ message, labels: [first], notes = [], help }: Diagnostic, path: string): string {
  const source = first?.span.source;
  const where =
    source && source.path !== path ? `${source.path}, line ${positionOf(source, first.span.start).line}: ` : "";
  return [where + message, ...notes.map((note) => `note: ${note}`), ...(help ? [`help: ${help}`] : [])].join("\n");
}

export async function problems(files: Files, analysis: Analysis, path: string, thorough: boolean): Promise<Problem[]> {
  const leads = importsOf(analysis.modules.get(path)!);
  const marked = new Set<Span>();
  const found: Problem[] = [];
  for (const diagnostic of diagnosticsOf(analysis, thorough)) {
    const { severity, code, labels } = diagnostic;
    const own = labels.length === 0 ? { start: 0, end: 0 } : labels.find(({ span }) => span.source.path === path)?.span;
    const lead = own || !isError(diagnostic) ? undefined : leads.get(labels[0].span.source.path);
    const range = own ?? lead;
    if (!range || (lead && marked.has(lead))) continue;
    if (lead) marked.add(lead);
    const related = labels
      .filter(({ span, text }) => span !== own || text)
      .map(({ span, text }) => ({
        path: span.source.path,
        start: span.start,
        end: span.end,
        message: text ?? diagnostic.message,
      }));
    const fixes = own ? await fixesFor(files, analysis, diagnostic) : [];
    found.push({
      start: range.start,
      end: range.end,
      severity,
      code,
      message: messageOf(diagnostic, path),
      related,
      fixes,
    });
  }
  return found;
}
