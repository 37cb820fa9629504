// Runs on the cluster that `.ci/with-slurm` starts, and never on any other.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith } from "../cli/support.js";
import { FILES, hasPart, onCluster, startIn, until, workFoldersIn } from "./support.js";

const SLURM_CONF = process.env.DURESS_TEST_SLURM;
if (!SLURM_CONF) {
  const why = "there is no test cluster; `.ci/with-slurm npm test` starts one";
  if (process.env.DURESS_REQUIRE_TOOLS) throw new Error(why);
  process.stderr.write(`The Slurm tests are skipped, because ${why}.\n`);
}

/** Stops a shard with its part half delivered, for as long as there is a file hold-N. */
const GATE = `const fs = require("node:fs");
const { rename } = fs.promises;
const shard = process.env.SLURM_ARRAY_TASK_ID;
fs.promises.rename = async (...paths) => {
  if (shard) fs.appendFileSync(__dirname + "/reached-" + shard, process.pid + "\\n");
  while (fs.existsSync(__dirname + "/hold-" + shard)) await new Promise((resolve) => setTimeout(resolve, 50));
  return rename(...paths);
};`;

const slurm = (command, ...args) =>
  execFileSync(command, args, { env: { ...process.env, SLURM_CONF }, encoding: "utf8" }).trim();
const jobsIn = (states) => slurm("squeue", "-h", `--states=${states}`, "--format=%F").split("\n").filter(Boolean);

function cluster(held = [], files = FILES) {
  const folder = folderWith({ ...files, "gate.cjs": GATE, ...Object.fromEntries(held.map((n) => [`hold-${n}`, ""])) });
  const at = (name) => join(folder.path, name);
  const env = { SLURM_CONF, NODE_OPTIONS: `--require ${JSON.stringify(at("gate.cjs"))}` };
  const tries = (shard) => (existsSync(at(`reached-${shard}`)) ? folder.read(`reached-${shard}`).match(/\d+/g) : []);
  onTestFinished(() => void slurm("scancel", `--user=${process.getuid()}`));
  return {
    ...folder,
    tries,
    reached: (shard) => until(() => Number(tries(shard)?.[0])),
    release: (shard) => rmSync(at(`hold-${shard}`)),
    drive: (args, variables = {}, cwd = folder.path) => startIn(cwd, args, { ...env, ...variables }),
  };
}

const resultIn = ({ status, stdout }) => ({ status, ...JSON.parse(stdout), timings: undefined });

describe.runIf(SLURM_CONF)("on Slurm", () => {
  test("a shard that is killed midway is submitted again, and the results are one machine's", async () => {
    const { drive, duress, path, reached, release, tries } = cluster([2]);
    const flags = ["--paths", "3000", "--seed", "7", "--scenario", "close", "--set", "rho=30%", "--format", "json"];
    const site = { SBATCH_PARTITION: "short", SBATCH_WAIT: "1", SQUEUE_PARTITION: "main", SBATCH_JOB_NAME: "other" };
    const { outcome } = drive(onCluster(3, ...flags, "--sbatch=--cpus-per-task=3"), site);
    const victim = await reached(2);
    expect(slurm("squeue", "-h", "--format=%P %C")).toMatch(/^short 3$/m);
    expect(readFileSync(`/proc/${victim}/cmdline`, "utf8")).toContain("--threads=3\0");
    process.kill(victim, "SIGKILL");
    release(2);
    const result = await outcome;
    expect(result.stderr).toMatch(/Shard 2 \(job \d+_2\) is lost: it was killed\.\nSubmitted shard 2 as job/);
    expect(resultIn(result)).toEqual(resultIn(duress("run", ".", ...flags)));
    expect([1, 2, 3].map((shard) => tries(shard).length)).toEqual([1, 2, 1]);
    expect(workFoldersIn(path)).toEqual([]);
  });

  test("after a hang-up and after kill -9, the same command keeps the parts and adopts the jobs", async () => {
    const { drive, duress, path, reached, release, tries } = cluster([2]);
    const first = drive(onCluster(2));
    await reached(2);
    await until(() => hasPart(path, 1) && jobsIn("running,completing").length === 1);
    first.child.kill("SIGHUP");
    expect((await first.outcome).stderr).toContain("The jobs go on");
    const second = drive(onCluster(2));
    await second.says("1 of 2 shards done, 1 still with Slurm");
    second.child.kill("SIGKILL");
    const third = drive(onCluster(2));
    await third.says("1 still with Slurm");
    release(2);
    expect(await third.outcome).toMatchObject({ status: 0, stdout: duress("run", ".").stdout });
    expect([1, 2].map((shard) => tries(shard).length)).toEqual([1, 1]);
  });

  test("Ctrl-C cancels the run's jobs, running or queued, and no other", async () => {
    const { drive, reached } = cluster([1, 2]);
    const other = drive(onCluster(2, "--seed", "9", "--sbatch=--hold"));
    await other.says("2 queued (JobHeldUser)");
    const others = jobsIn("pending");
    const { child, outcome } = drive(onCluster(2, "--sbatch=--exclusive"), { SCANCEL_PARTITION: "short" });
    await reached(1);
    child.kill("SIGINT");
    expect(await outcome).toMatchObject({ status: 130, stderr: expect.stringContaining("Cancelled") });
    expect(jobsIn("running,pending")).toEqual(others);
  });

  test.each([`a b'c"d $HOME %j %% %4a \`id\`\n#SBATCH --hold\r\né`, "back\\slash %a"])(
    "%j in paths and parameters reaches the job",
    async (odd) => {
      // To --set, a value with a double quote is an expression, and a backslash in a file's name divides folders.
      const note = odd.replace('"', "");
      const data = `${note.replace("\\", "")}.csv`;
      const { drive, path } = cluster([], {
        [`${odd}/-it's $a.dur`]: `${FILES["main.dur"]}param note = "none"\nparam quoted = "none"\noutput note\noutput quoted\n`,
        [`${odd}/${data}`]: "size\n3.1\n4.2\n",
      });
      const cwd = join(path, odd);
      mkdirSync(join(cwd, odd));
      const call = [
        "--set",
        `file=${data}`,
        "--set",
        `note=${note}`,
        "--set",
        `quoted="it's $a"`,
        "--format",
        "json",
        "--",
        "-it's $a.dur",
      ];
      const result = await drive(["run", "--cluster=slurm", "--shards=2", "--work", odd, ...call], {}, cwd).outcome;
      expect(result.stderr).not.toContain("lost");
      expect(resultIn(result)).toEqual(resultIn(await drive(["run", ...call], {}, cwd).outcome));
      expect(resultIn(result)).toMatchObject({ status: 0, outputs: { note: { rows: [{ value: note }, {}] } } });
      expect(readdirSync(join(cwd, odd))).toEqual([]);
    },
  );

  test("a shard that fails stops the run with its own message, and the others are cancelled", async () => {
    const { drive, path } = cluster();
    const { outcome, says } = drive(onCluster(2, "--sbatch=--hold"));
    await says("Submitted");
    writeFileSync(join(path, "loans.csv"), "size\nmuch\n");
    slurm("scontrol", "release", `${jobsIn("pending")[0]}_1`);
    const { status, stdout, stderr } = await outcome;
    expect(stderr).toMatch(/error\[D\d+\][^]*much[^]*error: shard 1 \(job \d+_1\) failed/);
    expect(stderr.match(/Submitted/g)).toHaveLength(1);
    expect([status, stdout, jobsIn("running,pending")]).toEqual([1, "", []]);
  });

  test("a refusal by sbatch is shown, and leaves nothing behind", async () => {
    const { drive, path } = cluster();
    const { status, stderr } = await drive(onCluster(2, "--sbatch=--partition=none")).outcome;
    expect(stderr).toMatch(/^error: sbatch refused the job: invalid partition specified: none/);
    expect([status, workFoldersIn(path)]).toEqual([1, []]);
  });
});
