// The worker that runs programs and reads data. Whole results stay here, and the page gets summaries.

import { browserHost, compile, DuressError, FileError, run, toFile } from "../../../api/browser.js";
import { attribute, explain, sensitivities } from "../../../api/explain.js";
import type { ByteSource, Host, OpenFile, RunResult } from "../../../api/browser.js";
import { tally } from "../../../report/tables.js";
import { Shelf } from "../../../runtime/data/shelf.js";
import { fileOf, readSource } from "../../../runtime/files.js";
import { runProgram } from "../../../runtime/run.js";
import { folderOf, nameOf } from "../files/kinds.js";
import { linkToPage, type Remote } from "../remote.js";
import { messageOf } from "../signal.js";
import { differenceOf } from "./difference.js";
import { checkMessages, messagesOf } from "./messages.js";
import { previewOf } from "./preview.js";
import type { Outcome, RunPage, RunWorker, Summary } from "./protocol.js";
import { summaryOf } from "./summary.js";

/** A hover is not worth more. */
const MOST_HOVER_BYTES = 256e6;
const HOVERED = "value_under_the_pointer";

const files = new Map<string, OpenFile>();
const hashes = new WeakMap<ByteSource, string>();
const shelf = new Shelf();
let forgettings = 0;
let last: RunResult | undefined;
let current = new AbortController();

async function open(path: string): Promise<OpenFile> {
  const known = files.get(path);
  if (known) return known;
  const before = forgettings;
  const bytes = await page.bytesOf(path).catch((failure) => Promise.reject(new FileError(messageOf(failure))));
  if (!bytes) {
    const neighbours = (await page.list()).filter((other) => folderOf(other) === folderOf(path));
    throw new FileError("there is no such file", neighbours.map(nameOf));
  }
  const file = fileOf(path, bytes);
  if (before === forgettings) files.set(path, file);
  return file;
}

async function hash(file: ByteSource): Promise<string> {
  if (!hashes.has(file)) hashes.set(file, await browserHost.hash(file));
  return hashes.get(file)!;
}

const host: Host = {
  ...browserHost,
  open,
  hash,
  // One core is left for typing.
  cores: Math.max(1, browserHost.cores - 1),
};

async function runFile(path: string, signal: AbortSignal): Promise<Outcome> {
  const started = performance.now();
  last = undefined;
  const program = await compile(path, { host });
  const result = await runProgram(program, {
    host,
    shelf,
    signal,
    onProgress: (fraction) => void page.progress(fraction),
  });
  signal.throwIfAborted();
  const { outputs, checks, warnings, manifest } = (last = result);
  return {
    messages: [...checkMessages(checks), ...messagesOf(warnings)],
    results: {
      outputs: outputs.map((output) => {
        const difference = differenceOf(output);
        return { level: summaryOf(output), difference: difference && summaryOf(difference) };
      }),
      scenarios: program.model.scenarios.map(({ name }) => name),
      checks: { tally: tally(checks), count: checks.length, passed: checks.every(({ passed }) => passed) },
      seconds: (performance.now() - started) / 1000,
      paths: manifest.paths,
    },
  };
}

/** Runs the program for this variable alone, shown as the file's own output of it if there is one. */
async function valuesOf(path: string, variable: string, signal: AbortSignal): Promise<Summary> {
  const { text } = await readSource(host, path);
  const program = await compile(
    { path, text: `${text}\n\noutput ${HOVERED} = ${variable}\n` },
    { host: { ...host, availableMemory: () => MOST_HOVER_BYTES } },
  );
  const outputs = program.model.outputs.filter(({ name }) => name === variable || name === HOVERED).slice(0, 1);
  const result = await run({ ...program, model: { ...program.model, outputs, checks: [] } }, { signal });
  return summaryOf(result.outputs[0]);
}

/** Cancels what is under way. */
function nextSignal(): AbortSignal {
  current.abort();
  return (current = new AbortController()).signal;
}

/** A mistake in the program is an answer, and a fault in Duress a rejection. */
async function attempt<Answer>(
  action: (signal: AbortSignal) => Promise<Answer>,
  refusal: (failure: DuressError) => Answer,
): Promise<Answer | undefined> {
  const signal = nextSignal();
  try {
    return await action(signal);
  } catch (failure) {
    if (signal.aborted) return undefined;
    if (failure instanceof DuressError) return refusal(failure);
    throw failure;
  }
}

const page: Remote<RunPage> = linkToPage({
  run: (path) =>
    attempt(
      (signal) => runFile(path, signal),
      ({ diagnostics }) => ({ messages: messagesOf(diagnostics) }),
    ),
  values: (path, variable) =>
    attempt<Summary | string>(
      (signal) => valuesOf(path, variable, signal),
      ({ diagnostics }) => diagnostics.find(({ severity }) => severity === "error")!.message.replace(HOVERED, variable),
    ),
  async explain(path, question, steps) {
    const signal = nextSignal();
    return explain(await compile(path, { host }), question, { depth: 1, path: steps, signal });
  },
  async attribute(path, question) {
    const signal = nextSignal();
    return attribute(await compile(path, { host }), question, { signal });
  },
  async sensitivities(path, question) {
    const signal = nextSignal();
    return sensitivities(await compile(path, { host }), question, { signal });
  },
  cancel: () => current.abort(),
  async download(format) {
    if (!last) throw new Error("there are no results yet");
    const blocks: Blob[] = [];
    for await (const block of toFile(last, format)) blocks.push(new Blob([block.slice()]));
    return new Blob(blocks);
  },
  preview: async (path, sheet) => previewOf(await open(path), sheet),
  forget(paths) {
    forgettings++;
    for (const path of paths) files.delete(path);
  },
} satisfies RunWorker);
