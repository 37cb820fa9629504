// What a real cluster cannot be made to do at will.

import { execFileSync, spawn } from "node:child_process";
import { readdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { checkOptions } from "../../cli/cluster/options.js";
import { verdictOn } from "../../cli/cluster/verdict.js";
import { CLI, outcomeOf } from "../cli/support.js";
import { has, onPath } from "../package/tools.js";
import { mocked } from "./mock.js";
import { FILES, onCluster, until, workFoldersIn } from "./support.js";

const NO_WAIT = { DURESS_CLUSTER_WAIT: "0" };

/** A run whose first array is queued. */
async function submitted(shards, flags = [], variables = {}) {
  const mock = mocked();
  mock.queue(...Array.from({ length: shards }, (_, at) => `1|${at + 1}|PENDING|Priority`));
  const driver = mock.drive(onCluster(shards, ...flags), variables);
  await driver.says("Submitted");
  return { ...mock, ...driver };
}

async function expectResults({ outcome, duress }) {
  expect(await outcome).toMatchObject({ status: 0, stdout: duress("run", ".").stdout });
}

async function expectFailure({ outcome }, pattern, status = 1) {
  expect(await outcome).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(pattern) });
}

describe("nothing is submitted", () => {
  test("for a wrong call, bad data or a run that cannot be split", async () => {
    const { drive, calls, path } = mocked({ "small.dur": "output x = 1" });
    await Promise.all([
      expectFailure(drive(["run", ".", "--cluster", "slurm"]), /--cluster needs --shards/, 2),
      expectFailure(drive(["run", ".", "--shards", "2"]), /--shards needs --cluster slurm/, 2),
      expectFailure(drive(onCluster(2, "--shard", "1/2")), /cannot be used with/, 2),
      expectFailure(drive(onCluster(2, "--work", "none")), /in none: there is no such folder/, 2),
      expectFailure(drive(onCluster(2, "--out", "loans.csv")), /one of the inputs/, 2),
      expectFailure(drive(onCluster(2, "--sbatch=--array=1")), /cannot pass --array=1 to sbatch/, 2),
      expectFailure(drive(onCluster(2), { SBATCH_CLUSTERS: "b" }), /SLURM_CLUSTERS/, 2),
      expectFailure(drive(onCluster(2), { PATH: path }), /needs sbatch, which is not on the PATH/, 2),
      expectFailure(drive(onCluster(2, "--set", "file=none.csv")), /none\.csv/),
      expectFailure(drive(["run", "small.dur", "--cluster=slurm", "--shards=2"]), /cannot be split/),
    ]);
    expect([calls("sbatch"), workFoldersIn(path)]).toEqual([[], []]);
  });

  test("with an option that would break the array, however it is spelt", () => {
    for (const option of ["--arr=1-3", "-a1", "-vJx", "--out=x", "-e", "--wrap=id", "--wait", "-Mb", "--test-only"])
      expect(() => checkOptions([option])).toThrow(`cannot pass ${option}`);
    for (const option of ["short", "--partition short", "-p short", "--", ""])
      expect(() => checkOptions([option])).toThrow("one option of sbatch");
    checkOptions(["--wait-all-nodes=1", "-Aa", "--comment=a b", "--exclusive", "--cluster-constraint=x", "-c4"]);
  });
});

test("a part that shows late is waited for, and only our files are removed", async () => {
  const run = await submitted(1, ["--threads", "2", "--out", "r.csv"]);
  const { work, path } = run;
  expect(execFileSync("sh", ["-c", "git init -q && git status -s -uall"], { cwd: path }).toString()).not.toMatch(
    /duress/,
  );
  run.queue("1|1|RUNNING|None");
  await run.polled();
  run.runTask(1, 1, 8);
  expect(readFileSync(work("1_1.log"), "utf8")).toContain("--threads 2");
  renameSync(work("1.part"), work("mine"));
  run.queue();
  await run.polled();
  writeFileSync(work("1.part"), readFileSync(work("mine")));
  expect(await run.outcome).toMatchObject({ status: 0, stdout: "", stderr: expect.stringContaining("holds mine") });
  expect(run.read("r.csv")).toBe(run.duress("run", ".", "--format", "csv").stdout);
  expect([run.arrays(), readdirSync(work())]).toEqual([["1"], ["mine"]]);
});

test("a damaged part and a failed node are made up for in one array", async () => {
  const run = await submitted(3, [], NO_WAIT);
  run.queue("1|1|RUNNING|None", "1|2|RUNNING|None", "1|3|RUNNING|None");
  await run.polled();
  for (const shard of [1, 2]) run.runTask(1, shard);
  truncateSync(run.work("1.part"), 900);
  run.first("sbatch", "printf '2|1|PENDING|None\\n2|3|PENDING|None\\n' >queue");
  run.queue("1|3|NODE_FAIL|None");
  await run.says("Submitted shards 1 and 3 as job 2");
  await run.says("(job 1_1) is lost: its part is damaged: it is cut short");
  await run.says("(job 1_3) is lost: its node failed");
  for (const shard of [1, 3]) run.runTask(2, shard);
  await expectResults(run);
  expect(run.arrays()).toEqual(["1-3", "1,3"]);
});

test("a shard is tried three times", async () => {
  const { drive, queue, arrays } = mocked();
  queue("1|N/A|CANCELLED|None", "2|1|PENDING|launch failed requeued held", "3|1|FAILED|JobLaunchFailure");
  await expectFailure(drive(onCluster(1)), /lost 3 times; the last time, Slurm could not start it\n.*same paths/);
  expect(arrays()).toEqual(["1", "1", "1"]);
});

test.each([
  ["TIMEOUT", "TimeLimit", { status: 143 }, "hopeless"],
  ["OUT_OF_MEMORY", "None", { status: 137 }, "hopeless"],
  ["FAILED", "NonZeroExitCode", { status: 127 }, "hopeless"],
  ["FAILED", "NonZeroExitCode", undefined, "late"],
  ["FAILED", "RaisedSignal:9", {}, "lost"],
  ["PREEMPTED", "None", { status: 1 }, "lost"],
  ["COMPLETED", "None", { status: 0 }, "late"],
])("%s (%s) with the log %j is %s", (state, reason, log, kind) => {
  expect(verdictOn({ job: "1", state, reason }, log && { lines: [], ...log }).kind).toBe(kind);
});

describe("when Slurm does not answer", () => {
  const DOWN = "echo 'slurm_load_jobs error: Unable to contact slurm controller' >&2; exit 1";

  test("nothing is taken for lost, and the parts are still gathered", async () => {
    const run = await submitted(1);
    run.first("squeue", DOWN);
    await run.says("squeue failed: slurm_load_jobs error: Unable to contact");
    run.first("squeue", "");
    await run.says("1 queued (Priority)");
    run.first("squeue", DOWN);
    run.runTask(1, 1);
    await expectResults(run);
    expect(run.arrays()).toEqual(["1"]);
  });

  test("the driver gives up in the end, and leaves the jobs", async () => {
    const run = await submitted(1, [], { DURESS_CLUSTER_WAIT: "0.1" });
    run.first("squeue", DOWN);
    await expectFailure(run, /gave up on Slurm[^]*run the same command/);
    expect(run.calls("scancel")).toEqual([]);
  });

  test("a job whose sbatch timed out is found, and not submitted twice", async () => {
    const mock = mocked();
    mock.first("sbatch", "echo '1|1|PENDING|None' >queue; echo 'sbatch: error: Socket timed out' >&2; exit 1");
    const driver = mock.drive(onCluster(1));
    await driver.says("1 queued");
    mock.runTask(1, 1);
    await expectResults({ ...mock, ...driver });
    expect(mock.arrays()).toEqual(["1"]);
  });

  test("Ctrl-C says how to cancel the jobs", async () => {
    const run = await submitted(1);
    run.first("scancel", DOWN);
    run.child.kill("SIGINT");
    await expectFailure(run, /scancel failed[^]*scancel --name=duress-\w+/, 130);
  });
});

describe("an interruption", () => {
  test("between sbatch and its answer loses no job", async () => {
    const mock = mocked();
    mock.first("sbatch", "echo '1|1|PENDING|None' >queue; kill -9 $PPID");
    await mock.drive(onCluster(1)).outcome;
    const driver = mock.drive(onCluster(1));
    await driver.says("1 still with Slurm");
    mock.runTask(1, 1);
    await expectResults({ ...mock, ...driver });
    const [name] = /(?<=--job-name=)\S+/.exec(mock.calls("sbatch")[0]);
    expect([mock.arrays(), mock.calls("squeue")[0]]).toEqual([["1"], expect.stringContaining(`--name=${name} `)]);
  });

  test("by Ctrl-C during sbatch cancels what that submits", async () => {
    const mock = mocked();
    mock.first("sbatch", "kill -INT $PPID; sleep 0.3; echo '1|1|PENDING|None' >queue");
    await expectFailure(mock.drive(onCluster(1)), /Cancelled the run's jobs\.\nInterrupted\./, 130);
    expect(mock.read("mock/queue")).toBe("");
  });

  test("of the connection keeps the parts, since nobody saw the results", async () => {
    const run = await submitted(1);
    for (const stream of [run.child.stdout, run.child.stderr]) stream.destroy();
    run.runTask(1, 1);
    await run.outcome;
    await expectResults({ ...run, ...run.drive(onCluster(1)) });
    expect([run.arrays(), workFoldersIn(run.path)]).toEqual([["1"], []]);
  });
});

test("a second driver takes over, and the first leaves the jobs alone", async () => {
  const run = await submitted(1);
  const second = run.drive(onCluster(1));
  await expectFailure(run, new RegExp(`another Duress \\(process ${second.child.pid} on .*\\) has taken over`));
  expect(run.calls("scancel")).toEqual([]);
  run.runTask(1, 1);
  await expectResults({ ...run, ...second });
  expect(run.arrays()).toEqual(["1"]);
});

test("parts of other inputs are never used", async () => {
  const run = await submitted(1);
  run.write("loans.csv", `${FILES["loans.csv"]}0.1\n`);
  run.runTask(1, 1);
  await expectFailure(run, /inputs have changed[^]*file loans\.csv has changed/);
  run.first("sbatch", "echo '2|1|PENDING|None' >queue");
  const second = run.drive(onCluster(1));
  await second.says("Submitted 1 shard as job 2");
  expect(new Set(run.calls("sbatch").map((call) => /--job-name=\S+/.exec(call)[0])).size).toBe(2);
  run.runTask(2, 1);
  await expectResults({ ...run, ...second });
});

test("a state of a later format is refused, and a damaged one replaced", async () => {
  const run = await submitted(1);
  run.child.kill("SIGTERM");
  await run.outcome;
  writeFileSync(run.work("driver.json"), '{"format":2}');
  await expectFailure(run.drive(onCluster(1)), /has format 2, and this Duress reads format 1/);
  expect(run.calls("scancel")).toEqual([]);
  writeFileSync(run.work("driver.json"), '{"for');
  run.runTask(1, 1);
  await expectResults({ ...run, ...run.drive(onCluster(1)) });
});

test("the parts are kept if the results cannot be written", async () => {
  const mock = mocked({ "out/old.csv": "" });
  mock.queue("1|1|PENDING|None");
  const driver = mock.drive(onCluster(8, "--paths", "2", "--out", "out/r.csv"));
  await driver.says("Submitted");
  await driver.says("work for 1 shard at most.\nSubmitted 1 shard");
  rmSync(join(mock.path, "out"), { recursive: true });
  mock.runTask(1, 1);
  await expectFailure(driver, /cannot write out\/r\.csv[^]*parts are kept in \.duress-run-/);
});

test.runIf(process.platform === "linux" && has("script", onPath("script")))("a terminal shows a bar", async () => {
  const { path, env, queue, calls } = mocked();
  queue("1|1|RUNNING|None", "1|2|PENDING|Resources");
  const child = spawn("script", ["-qec", `exec "$NODE" "$CLI" ${onCluster(2).join(" ")}`, "/dev/null"], {
    cwd: path,
    env: { ...process.env, ...env, TERM: "xterm", SHELL: "/bin/sh", COLUMNS: "100", NODE: process.execPath, CLI },
  });
  onTestFinished(() => void child.kill());
  const outcome = outcomeOf(child);
  await until(() => calls("squeue").length > 1);
  child.stdin.write("\u0003");
  const { status, stdout } = await outcome;
  expect(stdout).toMatch(/░{20} 0 of 2 shards done, 1 running, 1 queued \(Resources\).*\r\u001b\[KCancelled/);
  expect(status).toBe(130);
});
