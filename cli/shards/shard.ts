// `duress run --shard i/n --out PART`: computes one share of a run.

import { dirname, extname, relative } from "node:path";
import { counted } from "../../diagnostics/wording.js";
import { printable } from "../../report/diagnostics.js";
import { FILE_FORMATS } from "../../report/formats.js";
import type { Shard } from "../../runtime/engine/shares.js";
import { divide } from "../../runtime/shards.js";
import { destinationAt, replace } from "../destination.js";
import { mainFile } from "../programs.js";
import { watched } from "../progress.js";
import { compileFor, type RunFlags } from "../run.js";
import { STATUS, wrongCall, type Status } from "../status.js";
import { say, sayDiagnostics } from "../terminal.js";
import { partBlocks } from "./part.js";

export async function shardCommand(path: string, shard: Shard, flags: RunFlags): Promise<Status> {
  const { set = {}, paths, seed, scenario: scenarios, threads } = flags;
  if (flags.out === undefined) throw wrongCall("--shard needs --out", "name the part, as in --out 1.part");
  if ([...FILE_FORMATS, "dur"].includes(extname(flags.out).slice(1).toLowerCase()))
    throw wrongCall(
      `a shard writes a part, and not a ${extname(flags.out)} file`,
      "name it as in --out 1.part; `duress merge` writes the results",
    );
  const main = mainFile(path);
  const out = destinationAt(flags.out);
  const program = await compileFor(main, flags, out);
  const { identity, values } = await watched(async (watching) => {
    const run = await divide(program, { scenarios, threads, host: program.host, ...watching });
    sayDiagnostics(run.warnings);
    if (shard.count > run.mostShards) say(`This run has work for ${counted(run.mostShards, "shard")} at most.`);
    return { identity: run.identity, values: await run.compute(shard) };
  });
  const folder = process.cwd();
  const call = { main, folder, folderFromPart: relative(dirname(out.target), folder), set, paths, seed };
  await replace(out, partBlocks({ ...identity, shard, call }, values));
  say(`Wrote ${printable(out.path)}: shard ${shard.index}/${shard.count}.`);
  return STATUS.success;
}
