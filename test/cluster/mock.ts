// Mock sbatch, squeue and scancel, with the test as the scheduler: it says what is queued, and runs the tasks.

import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "../cli/support.js";
import { FILES, startIn, until, workFoldersIn } from "./support.js";

/** Each notes its call, and then runs the file `NAME.first` if the test has written one. */
const command = (name, body) => `#!/bin/sh
cd "$(dirname "$0")"
[ ${name} != sbatch ] || cat >script
echo "$*" >>${name}.calls
[ ! -f ${name}.first ] || . ./${name}.first
${body}
`;

const COMMANDS = {
  "mock/sbatch": command("sbatch", "wc -l <sbatch.calls"),
  "mock/squeue": command("squeue", "cat queue"),
  "mock/scancel": command("scancel", ": >queue"),
};

export function mocked(files = {}) {
  const folder = folderWith({ ...FILES, ...files, ...COMMANDS, "mock/queue": "" });
  const at = (name) => join(folder.path, name);
  for (const name of Object.keys(COMMANDS)) chmodSync(at(name), 0o755);
  function write(name, text) {
    writeFileSync(at("mock/next"), text);
    renameSync(at("mock/next"), at(name));
  }
  const calls = (name) =>
    existsSync(at(`mock/${name}.calls`)) ? folder.read(`mock/${name}.calls`).split("\n").slice(0, -1) : [];
  const env = { PATH: `${at("mock")}:${process.env.PATH}` };
  return {
    ...folder,
    env,
    write,
    calls,
    arrays: () => calls("sbatch").map((call) => /--array=(\S+)/.exec(call)[1]),
    work: (name = "") => join(workFoldersIn(folder.path)[0], name),
    drive: (args, variables = {}) => startIn(folder.path, args, { ...env, ...variables }),
    /** Each task as `job|shard|state|reason`. */
    queue: (...tasks) => write("mock/queue", tasks.map((task) => `${task}\n`).join("")),
    first: (name, script) => write(`mock/${name}.first`, script),
    /** Returns once the driver has asked for the queue again, and acted on the answer. */
    async polled() {
      const before = calls("squeue").length;
      await until(() => calls("squeue").length >= before + 2);
    },
    runTask(job, shard, cpus = 1) {
      const slurm = { SLURM_ARRAY_JOB_ID: `${job}`, SLURM_ARRAY_TASK_ID: `${shard}`, SLURM_CPUS_ON_NODE: `${cpus}` };
      return spawnSync("sh", [at("mock/script")], { env: { ...process.env, ...slurm, SLURMD_NODENAME: "n1" } }).status;
    },
  };
}
