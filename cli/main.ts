// The `duress` executable: its commands and their flags.

import { Command, CommanderError, Option } from "commander";
import type { Shard } from "../runtime/engine/shares.js";
import { VERSION } from "../runtime/version.js";
import type { ClusterFlags } from "./cluster/command.js";
import type { DiffFlags } from "./diff/command.js";
import type { EditFlags } from "./edit.js";
import type { ExplainFlags } from "./explain.js";
import { reportFailure } from "./failures.js";
import {
  cellLabel,
  MOST_SHARDS,
  periodRange,
  PRINTED_FORMATS,
  readOption,
  repeated,
  setting,
  shard,
  wholeNumber,
} from "./flags.js";
import type { FmtFlags } from "./fmt.js";
import { importCommand, type ImportFlags } from "./import.js";
import { initCommand } from "./init.js";
import type { MergeFlags } from "./shards/merge.js";
import { STATUS, wrongCall, type Status } from "./status.js";
import type { TestFlags } from "./test.js";

const MOST_THREADS = 1024;
const LAST_PORT = 65_535;

const STATUSES = `
Exit status:
  0  success
  1  an error in the program or its data
  2  a wrong call
  3  a check failed (outputs are still written), or results differ from a lock or a saved run`;

const threads = (): Option =>
  new Option("--threads <n>", "use at most this many threads (default: all cores)").argParser(
    wholeNumber(1, MOST_THREADS),
  );

async function main(executable: string): Promise<Status> {
  let status: Status = STATUS.success;
  const duress = new Command("duress")
    .description("A language for financial and climate stress tests.")
    .version(VERSION, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print the help of a command")
    .addHelpText("after", STATUSES)
    .exitOverride();

  duress
    .command("run")
    .description("run a program and print its outputs")
    .argument("[file]", "a program, or a folder with a main.dur")
    .option("--scenario <name>", "run only this scenario; may be repeated", repeated)
    .option("--set <name=expr>", "give a parameter another value; may be repeated", setting)
    .option("--paths <n>", "the number of Monte Carlo paths", wholeNumber(1))
    .option("--seed <s>", "the seed of the random draws", wholeNumber(0))
    .addOption(threads())
    .addOption(new Option("--format <format>", "how to print the results").choices(PRINTED_FORMATS))
    .option("--out <path>", "write a .csv, .json, .xlsx, .parquet, .html or .svg file")
    .addOption(
      new Option("--emit <stage>", "print a stage of the compiler, without running")
        .choices(["graph", "plan"])
        .conflicts(["format", "out"]),
    )
    .addOption(
      new Option("--shard <i/n>", "compute one share of the run, and write it to --out for `merge`")
        .argParser(shard)
        .conflicts(["format", "emit"]),
    )
    .addOption(
      new Option("--cluster <scheduler>", "compute the run in --shards jobs on a cluster, and merge them here")
        .choices(["slurm"])
        .conflicts(["emit", "shard"]),
    )
    .option("--shards <n>", "with --cluster: the number of jobs", wholeNumber(1, MOST_SHARDS))
    .option(
      "--sbatch <option>",
      "with --cluster: an option for sbatch, as in --sbatch=--time=30; may be repeated",
      repeated,
    )
    .option("--work <folder>", "with --cluster: where to make the work folder (default: the current folder)")
    .option("--verify <results.json>", "repeat a saved run, and say what differs")
    .action(async (file: string | undefined, flags: ClusterFlags & { verify?: string; shard?: Shard }) => {
      const stray = (["shards", "sbatch", "work"] as const).find((name) => flags[name] !== undefined);
      if (stray && !flags.cluster) throw wrongCall(`--${stray} needs --cluster slurm`);
      if (flags.verify !== undefined)
        status = await (await import("./locks/verify.js")).verifyCommand(file, flags.verify, flags);
      else if (file === undefined) throw wrongCall("missing required argument 'file'");
      else if (flags.cluster) status = await (await import("./cluster/command.js")).clusterCommand(file, flags);
      else if (flags.shard) status = await (await import("./shards/shard.js")).shardCommand(file, flags.shard, flags);
      else status = await (await import("./run.js")).runCommand(file, flags);
    });

  duress
    .command("merge")
    .description("finish a run from the parts that `run --shard` wrote")
    .argument("<parts...>", "one file for each shard, in any order")
    .option("--program <file>", "the program, if it is no longer where the shards found it")
    .addOption(threads())
    .addOption(new Option("--format <format>", "how to print the results").choices(PRINTED_FORMATS))
    .option("--out <path>", "write a .csv, .json, .xlsx, .parquet, .html or .svg file")
    .action(async (parts: string[], flags: MergeFlags) => {
      status = await (await import("./shards/merge.js")).mergeCommand(parts, flags);
    });

  duress
    .command("explain")
    .description("show why a number is what it is, or what it is sensitive to")
    .argument("<file>", "a program, or a folder with a main.dur")
    .argument("<name>", "an output or any variable, perhaps with its cell: 'loss[2027Q1, A]'")
    .option("--scenario <name>", "the scenario, whose gap to the baseline is also split over its shocks")
    .option("--at <dimension=label>", "the cell; may be repeated (default for time: the last period)", cellLabel)
    .option("--depth <n>", "how many levels of inputs to show (default: 3)", wholeNumber(0))
    .option("--terms <n>", "how many terms of a sum to show (default: 5)", wholeNumber(1, 1000))
    .addOption(new Option("--split <into>", "what to split the gap over").choices(["shocks", "changes"]))
    .option("--orders <n>", "how many orders to sample where there are more than 8 shocks", wholeNumber(4, 100_000))
    .addOption(
      new Option("--sensitivities", "show the effect of every parameter instead").conflicts([
        "depth",
        "terms",
        "split",
        "orders",
      ]),
    )
    .option("--set <name=expr>", "give a parameter another value; may be repeated", setting)
    .option("--paths <n>", "the number of Monte Carlo paths", wholeNumber(1))
    .option("--seed <s>", "the seed of the random draws", wholeNumber(0))
    .addOption(threads())
    .addOption(new Option("--format <format>", "how to print the answer").choices(["table", "json"]))
    .option("--out <path>", "write the chart of the sensitivities to an .svg file")
    .action(async (file: string, name: string, flags: ExplainFlags) => {
      status = await (await import("./explain.js")).explainCommand(file, name, flags);
    });

  duress
    .command("check")
    .description("look for mistakes in programs, without reading their data")
    .argument("[paths...]", "files or folders", ["."])
    .action(async (paths: string[]) => void (status = await (await import("./check.js")).checkCommand(paths)));

  duress
    .command("test")
    .description("run programs and judge their checks")
    .argument("[paths...]", "files or folders", ["."])
    .addOption(threads())
    .option("--update", "record each program's results in a lock beside it")
    .action(
      async (paths: string[], flags: TestFlags) =>
        void (status = await (await import("./test.js")).testCommand(paths, flags)),
    );

  duress
    .command("diff")
    .description("say what changed between two git revisions, and what that did to the results")
    .argument("<file>", "a program, or a folder with a main.dur")
    .argument("[before]", "a revision", "HEAD")
    .argument("[after]", "a revision (default: the working tree)")
    .addOption(new Option("--format <format>", "how to print the diff").choices(["table", "markdown", "json"]))
    .option("--top <n>", "the cells to show of each output (default: 5, and all in JSON)", wholeNumber(1))
    .option("--no-attribution", "do not run the program once more for each change")
    .option("--set <name=expr>", "give a parameter another value on both sides; may be repeated", setting)
    .option("--paths <n>", "the number of Monte Carlo paths", wholeNumber(1))
    .option("--seed <s>", "the seed of the random draws", wholeNumber(0))
    .addOption(threads())
    .action(async (file: string, before: string, after: string | undefined, flags: DiffFlags) => {
      status = await (await import("./diff/command.js")).diffCommand(file, before, after, flags);
    });

  duress
    .command("fmt")
    .description("rewrite programs in the standard layout")
    .argument("[paths...]", "files or folders", ["."])
    .option("--check", "change nothing; list the files that would change, with status 1 if there are any")
    .action(
      async (paths: string[], flags: FmtFlags) =>
        void (status = await (await import("./fmt.js")).fmtCommand(paths, flags)),
    );

  duress
    .command("init")
    .description("start a small scenario library")
    .argument("[folder]", "where to put it", ".")
    .action((folder: string) => void (status = initCommand(folder)));

  duress
    .command("edit")
    .description("open a folder in the workbench, in a browser")
    .argument("[folder]", "a folder, or a file in it", ".")
    .option("--port <n>", "listen on this port; 0 for any (default: the folder's usual one)", wholeNumber(0, LAST_PORT))
    .option("--no-open", "print the address, but start no browser")
    .addOption(new Option("--export <dir>", "write the workbench as static files, without serving").conflicts("port"))
    .action(async (folder: string, flags: EditFlags) => {
      status = await (await import("./edit.js")).editCommand(folder, flags, executable);
    });

  duress
    .command("lsp")
    .description("run the language server, for another editor")
    .option("--stdio", "speak on standard input and output, as it does by default")
    // Editors add this, and the protocol's library reads it.
    .addOption(new Option("--clientProcessId <pid>").hideHelp())
    .action(async () => (await import("./lsp.js")).lspCommand(executable));

  duress
    .command("import")
    .description("print a program that reads a data file, or translate a bimets model")
    .argument("<file>", "a CSV, TSV, Excel or Parquet file, or a bimets model")
    .option("--data <file>", "the database of a bimets model")
    .option("--time <first..last>", "the periods over which to solve a bimets model", periodRange)
    .option("--track", "add the residuals that make a bimets model reproduce its database")
    .option("--sheet <name>", "the sheet of a workbook")
    .option(
      "--with <option=value>",
      "an option of a `with` line, such as decimal=, or header_line=3; may be repeated",
      readOption,
    )
    .option("--out <path>", "write the program to a .dur file")
    .action(async (file: string, flags: ImportFlags) => void (status = await importCommand(file, flags)));

  try {
    await duress.parseAsync();
    return status;
  } catch (failure) {
    if (failure instanceof CommanderError) return failure.exitCode === 0 ? STATUS.success : STATUS.wrongCall;
    return reportFailure(failure);
  }
}

/** `executable` is the URL of dist/cli.js. */
export async function start(executable: string): Promise<void> {
  // Each write sees its own failure. Without a listener, a closed pipe would also end the process with a stack trace.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  process.on("uncaughtException", (failure) => process.exit(reportFailure(failure)));
  process.exitCode = await main(executable);
  // By then all that was written has reached its reader. Left to itself, Node would go on to free its heap page by page.
  process.once("beforeExit", () => process.exit());
}
