// A run as one HTML page, or its charts as one SVG file. Neither has a script or refers to anything outside itself,
// and the same run gives the same bytes.

import type { Program } from "../../compiler/compile.js";
import { DuressError, error } from "../../diagnostics/diagnostic.js";
import { counted } from "../../diagnostics/wording.js";
import { documentFile } from "../../grammar/documentation.js";
import { parse } from "../../grammar/parse.js";
import { documentationOf } from "../../grammar/syntax.js";
import type { RunResult } from "../../runtime/result.js";
import { CHART_STYLES, chartOf, svgFile, type ChartOptions } from "../charts/index.js";
import { tally } from "../tables.js";
import { parameterTables, scenarioSections } from "./assumptions.js";
import { markup, Markup, plainTable, prose, type Content } from "./markup.js";
import { anchorOf, outputSection, titleOf } from "./outputs.js";
import { checkTable, diagnosticBlock, manifestTable, runSummary } from "./record.js";
import { PAGE_STYLES, PAGE_WIDTH } from "./styles.js";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

const idOf = (heading: string): string => heading.toLowerCase().replaceAll(" ", "-");

const scenariosRun = ({ outputs, checks }: RunResult): string[] => [
  ...new Set([...outputs.flatMap(({ series }) => series), ...checks].map(({ scenario }) => scenario)),
];

/** Node and workers have no DOM of their own. */
async function chartOptions(result: RunResult, program?: Program): Promise<Required<ChartOptions>> {
  const document = globalThis.document ?? (await import("linkedom")).parseHTML("<html></html>").document;
  const scenarios = program?.model.scenarios.map(({ name }) => name) ?? scenariosRun(result);
  return { document, width: PAGE_WIDTH, scenarios };
}

/** A short first line of the opening comment that stands alone is the title. Otherwise the file or its folder is. */
function headingOf(program?: Program): { title: string; introduction?: string } {
  if (!program) return { title: "Results" };
  const [main] = program.sources;
  const { file } = parse(main);
  const [first] = file.statements;
  // A comment directly above the first of these is about the program, and not about that statement.
  const above =
    first && ["import", "time", "simulate", "unit"].includes(first.kind) ? documentationOf(first.span) : undefined;
  const text = documentFile(file).text || (above ?? "");
  const [, line, rest] = /^(.{1,80})\n\s*\n([^]*)$/.exec(text) ?? [];
  if (line) return { title: line.replace(/\.$/, ""), introduction: rest };
  const parts = main.path.replace(/\.dur$/, "").split(/[\\/]/);
  const name = parts.at(-1) === "main" ? parts.at(-2) : parts.at(-1);
  return { title: name?.replace(/^\.+$/, "") || "Results", introduction: text };
}

/** Without the program, the page has no opening comment and no scenario assumptions. */
export async function reportPage(result: RunResult, program?: Program): Promise<string> {
  const { outputs, checks, warnings, manifest } = result;
  const options = await chartOptions(result, program);
  const { title, introduction } = headingOf(program);
  const [main, run] = [program?.sources[0].path, scenariosRun(result)];
  const links = outputs.map((output) => markup`<a href="#${anchorOf(output)}">${output.name}</a>`);
  const settings = Object.entries(manifest.parameters);
  const { own, imported } = program ? parameterTables(program, manifest.parameters) : {};
  const all: Record<string, Content> = {
    Assumptions: program && [scenarioSections(program, run), own && markup`<h3>Parameters</h3>${own}`],
    Results: outputs.length > 0 && [
      links.length > 3 && markup`<nav class="outputs">${links}</nav>`,
      outputs.map((output) => outputSection(output, options)),
    ],
    Checks: checks.length > 0 && checkTable(checks, options.scenarios, main),
    Warnings: warnings.length > 0 && warnings.map((warning) => diagnosticBlock(warning, main)),
    [program ? "Imported parameters" : "Parameters"]: program
      ? imported
      : settings.length > 0 && plainTable(["Parameter", "Value"], settings, "parameters"),
    Manifest: manifestTable(manifest),
  };
  const sections = Object.entries(all).filter(([, content]) => content);
  const verdict = checks.every(({ passed }) => passed) ? "good" : "bad";
  const status = [
    checks.length > 0 && markup`<a class="${verdict}" href="#checks">${tally(checks)}</a>`,
    warnings.length > 0 && markup`<a href="#warnings">${counted(warnings.length, "warning")}</a>`,
    markup`<span>${counted(run.length, "scenario")}</span><span>${runSummary(manifest)}</span>`,
  ];
  return markup`<!doctype html>
<html lang="en" data-theme="light"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(CHART_STYLES + PAGE_STYLES)}</style></head>
<body><header><h1>${title}</h1>${prose(introduction)}<div class="status">${status}</div>
<nav>${sections.map(([name]) => markup`<a href="#${idOf(name)}">${name}</a>`)}</nav></header>
<main>${sections.map(([name, content]) => markup`<section id="${idOf(name)}"><h2>${name}</h2>\n${content}</section>\n`)}</main>
</body></html>
`.text;
}

/** Throws a `DuressError` if no output has a chart. */
export async function chartSheet(result: RunResult, program?: Program): Promise<string> {
  const options = await chartOptions(result, program);
  const charts = result.outputs.flatMap((output) => {
    const chart = chartOf(output, options);
    return chart ? [{ title: titleOf(output), chart }] : [];
  });
  if (charts.length > 0) return svgFile(charts);
  const help = "a chart needs numbers over a dimension or several scenarios; an .html file also holds tables";
  throw new DuressError(error("D284", "no output has a chart to put in an .svg file", undefined, { help }));
}
