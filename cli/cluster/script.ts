// The shell script that each task of the array runs, and the log that it leaves.

import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import type { RunFlags } from "../run.js";

const LAST_LINE = "The shard ended with status";

export interface Log {
  /** The last of what Duress and Slurm wrote. */
  readonly lines: readonly string[];
  /** Absent unless the script came to its end. */
  readonly status?: number;
}

/** Line ends are spelt as variables, since sbatch refuses CR LF and takes some lines for options. */
function word(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll("\n", `'"$lf"'`).replaceAll("\r", `'"$cr"'`)}'`;
}

export function scriptFor(main: string, flags: RunFlags, count: number, work: string): string {
  const { set = {}, scenario = [], paths, seed, threads } = flags;
  const command = [
    process.execPath,
    realpathSync(process.argv[1]),
    "run",
    ...Object.entries(set).map(([name, value]) => `--set=${name}=${value}`),
    ...scenario.map((name) => `--scenario=${name}`),
    ...Object.entries({ paths, seed }).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`)),
  ];
  return `#!/bin/sh
lf='
'
cr=$(printf '\\r')
work=${word(work)}
shard=$SLURM_ARRAY_TASK_ID
exec >>"$work/\${SLURM_ARRAY_JOB_ID}_$shard.log" 2>&1
threads=\${SLURM_CPUS_ON_NODE:-1}
[ "$threads" -le ${threads ?? 1024} ] || threads=${threads ?? 1024}
echo "Shard $shard/${count} on $SLURMD_NODENAME, with --threads $threads."
cd ${word(process.cwd())} &&
  ${command.map(word).join(" ")} --threads="$threads" --shard="$shard/${count}" --out="$work/$shard.part" -- ${word(main)}
status=$?
echo "${LAST_LINE} $status."
exit $status
`;
}

/**
 * Sends Slurm's own remarks to the script's log. In a name with a backslash Slurm fills in no pattern, so there they
 * are dropped. A relative name is no way out, since Slurm looks for patterns in the working folder too.
 */
export const logPattern = (work: string): string =>
  work.includes("\\") ? "/dev/null" : join(work.replaceAll("%", "%%"), "%A_%a.log");

const MOST_LINES = 60;

export function readLog(path: string): Log | undefined {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
  // A task that Slurm requeues adds to its log, and only the last try counts.
  const all = text.split(/^(?=Shard \d+\/\d+ on )/m).at(-1)!;
  const lines = all.split(/\r?\n/).filter((line) => line.trim() !== "" && !line.startsWith(LAST_LINE));
  const status = new RegExp(`^${LAST_LINE} (\\d+)\\.`, "m").exec(all)?.[1];
  return { lines: lines.slice(-MOST_LINES), status: status === undefined ? undefined : Number(status) };
}
