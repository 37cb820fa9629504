// Finds the outside programs that some tests need.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of the first of these programs that is installed. */
export function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** Whether the tests that need `tool` can run. If not, they are skipped with a notice, or in CI they fail. */
export function has(tool: string, found: unknown): boolean {
  if (found) return true;
  if (process.env.DURESS_REQUIRE_TOOLS) throw new Error(`${tool} is not installed`);
  process.stderr.write(`Some tests are skipped, because ${tool} is not installed.\n`);
  return false;
}
