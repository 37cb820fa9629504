// Where a workload's kernels spend their time, by V8's sampling profiler and the names that their functions carry.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runPlainly } from "./duress.js";

/** @typedef {{ id: number, callFrame: { functionName: string }, children?: number[] }} Frame */
/** @typedef {{ nodes: Frame[], samples: number[] }} Profile */

/** A smaller share is not worth naming. */
const LEAST_SHARE = 0.05;

/**
 * Each function's share of the samples that were taken in a kernel or below one, the largest first.
 * @type {(profiles: Profile[]) => [name: string, share: number][]}
 */
export function sharesOf(profiles) {
  const counts = new Map();
  for (const { nodes, samples } of profiles) {
    const frames = new Map(nodes.map((frame) => [frame.id, frame]));
    const inKernels = new Set(nodes.filter(({ callFrame }) => /^kernel\d+$/.test(callFrame.functionName)));
    for (const { children = [] } of inKernels) for (const id of children) inKernels.add(frames.get(id));
    for (const frame of samples.map((id) => frames.get(id)).filter((one) => inKernels.has(one))) {
      const name = frame.callFrame.functionName.replace(/^maths\./, "").split(".")[0];
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  const all = [...counts.values()].reduce((a, b) => a + b, 0);
  const shares = [...counts].map(([name, count]) => [name, count / all]);
  return shares.filter(([, share]) => share >= LEAST_SHARE).toSorted((a, b) => b[1] - a[1]);
}

/** @type {(path: string) => Profile} */
export function profileOf(path) {
  const folder = mkdtempSync(join(tmpdir(), "duress-profile-"));
  try {
    runPlainly(path, ["--threads", "1"], ["--cpu-prof", "--cpu-prof-dir", folder, "--cpu-prof-name", "run.json"]);
    return JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
