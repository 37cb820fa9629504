// `duress run --verify`: repeats a saved run from its manifest, and says which files, settings and results differ.

import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { compile, DuressError, nodeHost, VERSION, type CompiledProgram, type Manifest } from "../../api/node.js";
import { counted, grouped, listed } from "../../diagnostics/wording.js";
import { compare, isSame } from "../../report/changes/compare.js";
import { comparisonLines } from "../../report/changes/text.js";
import { printable } from "../../report/diagnostics.js";
import { manifestOf } from "../../runtime/manifest.js";
import { statusOf } from "../paths.js";
import { mainFile } from "../programs.js";
import { runWatched } from "../progress.js";
import { STATUS, wrongCall, type Status } from "../status.js";
import { printLines, styleOf } from "../terminal.js";
import { changedOnDisk, manifestDifferences } from "./differences.js";
import { readSavedRun, type SavedRun } from "./saved-run.js";

const CELLS_SHOWN = 5;

/** The manifest names the main file first, unless a tool has sorted its keys. It does not name the folder. */
function programFor(path: string, { files }: Manifest): string {
  const names = Object.keys(files);
  const name = basename(
    names.includes("main.dur") ? "main.dur" : (names.find((one) => one.endsWith(".dur")) ?? names[0]),
  );
  const found = [join(dirname(path), name), name].find((candidate) => existsSync(candidate));
  if (found) return found;
  throw wrongCall(`there is no ${name} beside ${path} or here`, `name the program: duress run FILE --verify ${path}`);
}

/** The manifest holds a text as JSON, whose escapes Duress does not read; `--set` takes one without quotes. */
function settingFor(saved: string, written: string): string {
  const isPlainText = (text: string): boolean => /^"([^"\\]|\\\\)+"$/.test(text);
  return isPlainText(saved) && isPlainText(written) ? saved.slice(1, -1).replaceAll("\\\\", "\\") : saved;
}

/** Sets only the parameters that the files give another value, since an expression belongs to its own file's names. */
async function compileAsSaved(main: string, saved: Manifest): Promise<[CompiledProgram, string[]]> {
  const simulation = { paths: saved.paths ?? undefined, seed: saved.seed ?? undefined };
  const plain = await compile(main, simulation);
  const written = new Map(Object.entries((await manifestOf(plain, new Map(), nodeHost)).parameters));
  const differing = Object.entries(saved.parameters).filter(([name, text]) => (written.get(name) ?? text) !== text);
  if (differing.length === 0) return [plain, []];
  const set = Object.fromEntries(differing.map(([name, text]) => [name, settingFor(text, written.get(name)!)]));
  try {
    const notes = differing.map(([name, text]) => `${name} = ${text} (the program has ${written.get(name)})`);
    return [await compile(main, { ...simulation, set }), notes];
  } catch (failure) {
    // A saved value that no longer fits is reported as a setting that differs.
    if (failure instanceof DuressError) return [plain, []];
    throw failure;
  }
}

function scenariosIn({ outputs, checks }: SavedRun): string[] {
  return [...new Set([...outputs.flatMap(({ series }) => series), ...checks].map(({ scenario }) => scenario))];
}

const marked = (lines: readonly string[]): string[] => lines.map((line) => `  ✗ ${printable(line)}`);

async function repeat(main: string, path: string, saved: SavedRun, threads?: number): Promise<Status> {
  const { manifest } = saved;
  const [program, settings] = await compileAsSaved(main, manifest);
  const wanted = scenariosIn(saved);
  const scenarios = wanted.filter((name) => program.model.scenarios.some((scenario) => scenario.name === name));
  const result = await runWatched(program, { scenarios, threads });
  const inputs = [
    ...manifestDifferences(manifest, result.manifest),
    ...wanted.filter((name) => !scenarios.includes(name)).map((name) => `scenario ${name} is gone`),
  ];
  const comparison = compare(saved, result, { most: CELLS_SHOWN, tolerance: () => ({ cell: 0, series: 0 }) });
  const how = [
    ...(scenarios.length > 0 ? [`${counted(scenarios.length, "scenario")}: ${listed(scenarios)}`] : []),
    ...(manifest.paths === null ? [] : [`${grouped(manifest.paths)} paths, seed ${manifest.seed}`]),
    ...settings,
    ...(manifest.version === VERSION ? [] : [`Duress ${VERSION} (saved by ${manifest.version})`]),
  ];
  await printLines(
    printable(`Repeated ${path} with ${main}`),
    ...how.map((line) => `  ${printable(line)}`),
    inputs.length > 0 ? "The inputs differ:" : "The files and settings are the same.",
    ...marked(inputs),
    isSame(comparison) ? "The results are identical." : "The results differ:",
    ...comparisonLines(comparison, styleOf(process.stdout)),
  );
  return inputs.length === 0 && isSame(comparison) ? STATUS.success : STATUS.checkFailed;
}

export async function verifyCommand(
  program: string | undefined,
  path: string,
  flags: { readonly threads?: number },
): Promise<Status> {
  const other = Object.keys(flags).find((name) => name !== "verify" && name !== "threads");
  if (other) throw wrongCall(`--verify cannot be used with --${other}`, "it takes its settings from the saved run");
  statusOf(path);
  const saved = await readSavedRun(path);
  const main = program === undefined ? programFor(path, saved.manifest) : mainFile(program);
  try {
    return await repeat(main, path, saved, flags.threads);
  } catch (failure) {
    if (failure instanceof DuressError) {
      const lines = marked(await changedOnDisk(main, saved.manifest, nodeHost));
      await printLines(printable(`Could not repeat ${path} with ${main}`), ...lines);
    }
    throw failure;
  }
}
