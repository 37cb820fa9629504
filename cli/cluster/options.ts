// The site's options for sbatch. All pass through, but for those with which Duress would lose track of its array.

import { wrongCall } from "../status.js";

interface Reserved {
  readonly letter?: string;
  readonly reason: string;
}

const NO_JOB = "no job would be submitted";
const LOG = "Duress reads each shard's log from the work folder";
const OTHER_CLUSTER = "squeue and scancel would not follow; set SLURM_CLUSTERS, which all three read";

const RESERVED: Readonly<Record<string, Reserved>> = {
  array: { letter: "a", reason: "the array has one task for each of --shards" },
  "job-name": { letter: "J", reason: "Duress finds its jobs by their name; --sbatch=--comment=TEXT labels them" },
  output: { letter: "o", reason: LOG },
  error: { letter: "e", reason: LOG },
  chdir: { letter: "D", reason: "the shards run in the current folder" },
  wrap: { reason: "Duress writes the job's script" },
  wait: { letter: "W", reason: "Duress waits for the jobs itself" },
  quiet: { letter: "Q", reason: "Duress needs the number of the job, and shows nothing else that sbatch prints" },
  clusters: { letter: "M", reason: OTHER_CLUSTER },
  uid: { reason: "Duress follows only your own jobs" },
  "test-only": { reason: NO_JOB },
  help: { letter: "h", reason: NO_JOB },
  usage: { reason: NO_JOB },
  version: { letter: "V", reason: NO_JOB },
};

/** sbatch takes any clear start of a long name, and several letters after one dash where they have no value. */
function reservedIn(option: string): Reserved | undefined {
  const name = /^--([^=]+)/.exec(option)?.[1];
  const letter = /^-[HOsv]*(.)/.exec(option)?.[1];
  return Object.entries(RESERVED).find(([long, reserved]) =>
    name === undefined ? reserved.letter === letter : long.startsWith(name),
  )?.[1];
}

export function checkOptions(options: readonly string[]): void {
  for (const option of options) {
    if (!/^(--\w[\w-]*(=|$)|-[A-Za-z](?![\s=]))/.test(option))
      throw wrongCall(
        `--sbatch takes one option of sbatch with its value, and not \`${option}\``,
        "write each as in --sbatch=--partition=short --sbatch=--time=30",
      );
    const reserved = reservedIn(option);
    if (reserved) throw wrongCall(`cannot pass ${option} to sbatch`, reserved.reason);
  }
  if (process.env.SBATCH_CLUSTERS) throw wrongCall("cannot submit with SBATCH_CLUSTERS set", OTHER_CLUSTER);
}

/** Leaves out the variables that would make sbatch wait or write elsewhere, and squeue or scancel pass over a job. */
export function slurmEnvironment(): NodeJS.ProcessEnv {
  const disturbing = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR|OUTPUT|ARRAY_INX|JOB_NAME)$)/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !disturbing.test(name)));
}
