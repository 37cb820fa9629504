// `duress explain`: why one number is what it is, what the scenario's shocks did to it, and what it is sensitive to.

import { extname } from "node:path";
import { attribute, compile, DuressError, explain, nodeHost, sensitivities } from "../api/node.js";
import type { CompiledProgram, Question, Sensitivities } from "../api/node.js";
import { isBadQuestion } from "../diagnostics/explain.js";
import { printable } from "../report/diagnostics.js";
import { attributionLines, derivationLines, headline, tornadoLines } from "../report/explanation.js";
import { destinationAt, protectData, protecting, replace, type Destination } from "./destination.js";
import { mainFile } from "./programs.js";
import type { RunFlags } from "./run.js";
import { STATUS, wrongCall, type Status } from "./status.js";
import { printLines, say, sayDiagnostics, styleOf } from "./terminal.js";

export interface ExplainFlags extends Pick<RunFlags, "set" | "paths" | "seed" | "threads" | "out"> {
  readonly scenario?: string;
  readonly at?: Readonly<Record<string, string>>;
  readonly depth?: number;
  readonly terms?: number;
  readonly split?: "shocks" | "changes";
  readonly orders?: number;
  readonly sensitivities?: boolean;
  readonly format?: "table" | "json";
}

const printJson = (answer: object): Promise<void> => printLines(JSON.stringify(answer, undefined, 2));

async function writeTornado(answer: Sensitivities, out: Destination): Promise<void> {
  const [{ parseHTML }, { svgFile }, { tornadoChart }] = await Promise.all([
    import("linkedom"),
    import("../report/charts/svg.js"),
    import("../report/tornado.js"),
  ]);
  const chart = tornadoChart(answer, parseHTML("<html></html>").document);
  if (!chart) throw wrongCall(`no parameter moves ${answer.name}, so there is no chart to write`);
  await replace(out, [new TextEncoder().encode(svgFile([{ title: headline(answer), chart }]))]);
  say(`Wrote ${printable(out.path)}.`);
}

async function printExplanation(program: CompiledProgram, question: Question, flags: ExplainFlags): Promise<void> {
  const style = { ...styleOf(process.stdout), folder: program.sources[0].path.replace(/[^/]*$/, "") };
  const derivation = await explain(program, question, flags);
  if (flags.format !== "json") await printLines(...derivationLines(derivation, style));
  const hasGap = derivation.scenario !== "baseline" && typeof derivation.value === "number";
  const attribution = hasGap
    ? await attribute(program, question, flags).catch(async (failure: unknown) => {
        if (flags.format === "json") await printJson({ derivation });
        throw failure;
      })
    : undefined;
  if (flags.format === "json") await printJson({ derivation, attribution });
  else if (attribution) await printLines("", ...attributionLines(attribution, style));
}

export async function explainCommand(path: string, name: string, flags: ExplainFlags): Promise<Status> {
  const { set, paths, seed, scenario, at, format } = flags;
  const main = mainFile(path);
  if (flags.out !== undefined && !(flags.sensitivities && extname(flags.out).toLowerCase() === ".svg"))
    throw wrongCall("--out writes the chart of --sensitivities", "give that flag, and end the name in .svg");
  const out = flags.out === undefined ? undefined : destinationAt(flags.out);
  const program = await compile(main, { set, paths, seed, host: protecting(nodeHost, out) });
  protectData(program.model, out);
  sayDiagnostics(program.warnings);
  try {
    if (flags.sensitivities) {
      const answer = await sensitivities(program, { name, scenario, at }, flags);
      if (format === "json") await printJson(answer);
      else if (format || !out) await printLines(...tornadoLines(answer, styleOf(process.stdout)));
      if (out) await writeTornado(answer, out);
    } else await printExplanation(program, { name, scenario, at }, flags);
    return STATUS.success;
  } catch (failure) {
    if (!(failure instanceof DuressError && failure.diagnostics.every(isBadQuestion))) throw failure;
    sayDiagnostics(failure.diagnostics);
    return STATUS.wrongCall;
  }
}
