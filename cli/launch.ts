#!/usr/bin/env node
// The executable. It loads the bundled parts itself, since only so can Node 20 be given their bytecode from an earlier
// run. The bytecode lies beside each part; without it, or in a folder that cannot be written, a start is merely slower.

import { createRequire } from "node:module";
import type { Script } from "node:vm";
import type * as main from "./main.js";

/** The bundler supplies the name of the part that holds main.ts. */
declare const MAIN_PART: string;

// An `import` of these would load all that they offer, such as streams.
const require = createRequire(import.meta.url);
const fs: typeof import("node:fs") = require("node:fs");
const url: typeof import("node:url") = require("node:url");
const v8: typeof import("node:v8") = require("node:v8");
const vm: typeof import("node:vm") = require("node:vm");

const PARTS = url.fileURLToPath(new URL("parts/", import.meta.url));

const setFlag = v8.setFlagsFromString;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Compiles every function now, and not at its first call, so that the bytecode serves every command. */
function compileAndSave(source: string, filename: string, cache: string): Script {
  const temporary = `${cache}.${process.pid}.tmp`;
  const descriptor = attempt(() => fs.openSync(temporary, "w"));
  if (descriptor === undefined) return new vm.Script(source, { filename });
  setFlag("--no-lazy");
  const script = new vm.Script(source, { filename });
  setFlag("--lazy");
  attempt(() => {
    try {
      fs.writeFileSync(descriptor, script.createCachedData());
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, cache);
  });
  attempt(() => fs.rmSync(temporary, { force: true }));
  return script;
}

/** How much of a function's bytecode V8 runs before it thinks of optimising it. Only Node 20 has these figures. */
const BUDGETS = { usual: 67_584, patient: 1_200_000 };
let budget: keyof typeof BUDGETS = "usual";

function setBudget(next: typeof budget): void {
  budget = next;
  setFlag(`--interrupt-budget=${BUDGETS[next]}`);
}

/**
 * A compiler's passes are soon over, and optimising them eagerly takes more time than it saves. Under a changed flag
 * Node cannot use the bytecode of its own modules, so the flag goes back before a worker loads them.
 */
function optimiseLater(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  setBudget("patient");
  const channels: typeof import("node:diagnostics_channel") = require("node:diagnostics_channel");
  channels.subscribe("worker_threads", () => setBudget("usual"));
}

/** V8 refuses bytecode that is cut short or made under other flags. The name stands for the source, Node and our flag. */
function compile(filename: string): Script {
  const source = fs.readFileSync(filename, "latin1");
  const cache = `${filename}.${process.version}-${process.platform}-${process.arch}-${budget}.bytecode`;
  const cachedData = attempt(() => fs.readFileSync(cache));
  if (!cachedData) return compileAndSave(source, filename, cache);
  const script = new vm.Script(source, { filename, cachedData });
  if (script.cachedDataRejected) attempt(() => fs.rmSync(cache));
  return script;
}

const loaded = new Map<string, { exports: unknown }>();

/** A part is in ASCII, and is a function of `module` and `require`, as in CommonJS. */
function load(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  let module = loaded.get(name);
  if (!module) {
    loaded.set(name, (module = { exports: {} }));
    compile(PARTS + name.slice("./".length)).runInThisContext()(module, load);
  }
  return module.exports;
}

// The start loads the last of Node's modules that every command needs.
const finished = (load(`./${MAIN_PART}`) as typeof main).start(import.meta.url);
optimiseLater();
await finished;
