// Reads the file that `duress run --out results.json` wrote.

import { DuressError, type Manifest } from "../../api/node.js";
import * as messages from "../../diagnostics/library.js";
import { quoted } from "../../diagnostics/wording.js";
import type { Results } from "../../report/changes/compare.js";
import {
  Damage,
  field,
  isCount,
  isFields,
  isList,
  isText,
  isTexts,
  isTextsByName,
  outputFrom,
  readJson,
} from "./stored.js";

const FORMAT = 1;

export interface SavedRun extends Results {
  readonly manifest: Manifest;
}

const isCountOrNull = (value: unknown): value is number | null => value === null || isCount(value);
const isBoolean = (value: unknown): value is boolean => typeof value === "boolean";

export function manifestFrom(path: string, stored: unknown): Manifest {
  const manifest = field(stored, "manifest", isFields, "it");
  const where = "the manifest";
  if (manifest.format === undefined) throw new Damage(`${where} has no "format"`);
  if (manifest.format !== FORMAT)
    throw new DuressError(messages.unknownManifestFormat(path, JSON.stringify(manifest.format), FORMAT));
  const files = field(manifest, "files", isTextsByName, where);
  if (Object.keys(files).length === 0) throw new Damage(`${where} names no file`);
  return {
    format: FORMAT,
    version: field(manifest, "version", isText, where),
    seed: field(manifest, "seed", isCountOrNull, where),
    paths: field(manifest, "paths", isCountOrNull, where),
    parameters: field(manifest, "parameters", isTextsByName, where),
    files,
  };
}

function runFrom(path: string, stored: unknown): SavedRun {
  const manifest = manifestFrom(path, stored);
  const outputs = Object.entries(field(stored, "outputs", isFields, "it")).map(([name, output]) => {
    const where = quoted(name);
    const dims = field(output, "dims", isTexts, where);
    const keys = ["scenario", ...dims, "value"];
    const rows = field(output, "rows", isList, where).map((row) => isFields(row) && keys.map((key) => row[key]));
    return outputFrom(name, field(output, "unit", isText, where), dims, rows);
  });
  const checks = field(stored, "checks", isList, "it").map((check, at) => ({
    name: field(check, "name", isText, `check ${at + 1}`),
    scenario: field(check, "scenario", isText, `check ${at + 1}`),
    passed: field(check, "passed", isBoolean, `check ${at + 1}`),
  }));
  return { outputs, checks, manifest };
}

export async function readSavedRun(path: string): Promise<SavedRun> {
  try {
    return runFrom(path, await readJson(path));
  } catch (failure) {
    throw failure instanceof Damage ? new DuressError(messages.notSavedResults(path, failure.message)) : failure;
  }
}
