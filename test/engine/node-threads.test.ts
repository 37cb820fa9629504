// The threads that hash large files, and what becomes of them.

import { createHash } from "node:crypto";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { hashInThread } from "../../api/node-threads.js";
import { folderWith } from "../cli/support.js";
import { runWith } from "../support.js";

const rowsOf = (x) => `x\n${`${x.toFixed(13)}\n`.repeat(1_100_000)}`;
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const [A, B] = [1.25, 2.5].map(rowsOf);
const PORTFOLIO = 'portfolio p from "a.csv", "b.csv" {\n  x: number\n}\n';
const FILES = {
  "long.dur": `dim k = 1..40\n${PORTFOLIO}output y = sum(log(p.x * k) over (p, k))`,
  "short.dur": `${PORTFOLIO}output y = sum(p.x over p)`,
  "a.csv": A,
  "b.csv": B,
};

/** The workers that start from here on. */
function watchWorkers() {
  const workers = [];
  const note = ({ worker }) => workers.push(worker);
  subscribe("worker_threads", note);
  onTestFinished(() => void unsubscribe("worker_threads", note));
  return workers;
}

test("the command gives the same hashes and results with a second thread", () => {
  const folder = folderWith(FILES);
  const [one, two] = ["1", "2"].map((n) =>
    JSON.parse(folder.duress("run", "long.dur", "--threads", n, "--format", "json").stdout),
  );
  expect(two.manifest.files).toMatchObject({ "a.csv": sha256(A), "b.csv": sha256(B) });
  expect(two.outputs).toEqual(one.outputs);
});

test("one worker hashes both files and then serves the run", async () => {
  const main = { file: join(folderWith(FILES).path, "long.dur") };
  const workers = watchWorkers();
  const { outputs } = await runWith(main, { threads: 2 });
  expect(workers).toHaveLength(1);
  expect(outputs).toEqual((await runWith(main)).outputs);
});

test("a worker that the run has no use for stops by itself", async () => {
  const workers = watchWorkers();
  await runWith({ file: join(folderWith(FILES).path, "short.dur") }, { threads: 2 });
  expect(workers).toHaveLength(1);
  await once(workers[0], "exit");
});

test("a worker that fails gives no hash, and is not used again", async () => {
  const workers = watchWorkers();
  const closed = 2 ** 20;
  expect([await hashInThread(closed, 10), await hashInThread(closed, 10)]).toEqual([undefined, undefined]);
  expect(workers).toHaveLength(2);
});
