// What lets a reader trust a report: its checks, its warnings, and the manifest of the run.

import { relativePath } from "../../compiler/paths.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { grouped } from "../../diagnostics/wording.js";
import type { CheckResult, Manifest } from "../../runtime/result.js";
import { shortName } from "../pivot.js";
import { renderDiagnostic } from "../diagnostics.js";
import { markup, plainTable, type Content } from "./markup.js";

/** A report leaves the machine, so its paths start at the main file's folder, as the manifest's do. */
export function diagnosticBlock(diagnostic: Diagnostic, main = ""): Content {
  const { labels, place } = diagnostic;
  const sources = new Map(
    labels.map(({ span: { source } }) => {
      const path = source.path.startsWith("std/") ? source.path : relativePath(main, source.path);
      return [source, { ...source, path }];
    }),
  );
  const text = renderDiagnostic({
    ...diagnostic,
    labels: labels.map((label) => ({ ...label, span: { ...label.span, source: sources.get(label.span.source)! } })),
    place: place && { ...place, file: relativePath(main, place.file) },
  });
  return markup`<pre class="${diagnostic.severity}">${text}</pre>\n`;
}

/** One row a check, those that failed first. */
export function checkTable(checks: readonly CheckResult[], scenarios: readonly string[], main?: string): Content {
  const failed = checks.filter(({ passed }) => !passed);
  const where = (some: readonly CheckResult[]): string => {
    const names = [...new Set(some.map(({ scenario }) => shortName(scenario, scenarios)))];
    return names.length > 1 && names.length === scenarios.length ? "every scenario" : names.join(", ");
  };
  const rows = [...new Set([...failed, ...checks].map(({ name }) => name))].map((name) => {
    const bad = failed.filter((check) => check.name === name);
    return bad.length > 0
      ? [name, markup`<span class="bad">✗ fails</span> in ${where(bad)}`]
      : [name, markup`<span class="good">✓ holds</span> in ${where(checks.filter((check) => check.name === name))}`];
  });
  return [
    plainTable(["Check", "Result"], rows, "checks"),
    failed.map(({ failure }) => failure && diagnosticBlock(failure, main)),
  ];
}

export const runSummary = ({ version, paths, seed }: Manifest): string =>
  `Duress ${version}${paths === null ? "" : `, ${grouped(paths)} paths, seed ${seed}`}`;

export function manifestTable(manifest: Manifest): Content {
  const rows = Object.entries(manifest.files).map(([path, hash]) => [path, markup`<code>${hash}</code>`]);
  return [
    markup`<p>${runSummary(manifest)}. The same files and parameters give the same results.</p>`,
    plainTable(["File", "SHA-256"], rows, "files"),
  ];
}
