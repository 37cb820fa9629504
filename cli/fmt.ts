// `duress fmt`: rewrites programs in the standard layout. One file's failure does not keep the others from their turn.

import { readFileSync } from "node:fs";
import { nodeHost } from "../api/node.js";
import { normalise } from "../compiler/paths.js";
import { counted } from "../diagnostics/wording.js";
import { printable } from "../report/diagnostics.js";
import { readSource } from "../runtime/files.js";
import { destinationAt, replace } from "./destination.js";
import { reportFailure } from "./failures.js";
import { isInterruption } from "./interrupt.js";
import { sourcesIn } from "./programs.js";
import { STATUS, type Status } from "./status.js";
import { printLines, say } from "./terminal.js";

export interface FmtFlags {
  readonly check?: boolean;
}

/** A file keeps its encoding, which its byte order mark tells. */
function encodedLike(old: Buffer, text: string): Buffer {
  const mark = old.toString("hex", 0, 3);
  if (mark.startsWith("fffe")) return Buffer.from(`\ufeff${text}`, "utf16le");
  if (mark.startsWith("feff")) return Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  return Buffer.from(mark === "efbbbf" ? `\ufeff${text}` : text);
}

export async function fmtCommand(paths: readonly string[], { check }: FmtFlags): Promise<Status> {
  const files = [...sourcesIn(paths).values()];
  const { format } = await import("../grammar/printer/format.js");
  let [changed, failed] = [0, 0];
  for (const path of files) {
    try {
      const source = await readSource(nodeHost, normalise(path));
      const text = format(source);
      if (text === source.text) continue;
      if (!check) await replace(destinationAt(path), [encodedLike(readFileSync(path), text)]);
      await printLines(printable(path));
      changed++;
    } catch (failure) {
      if (isInterruption(failure)) throw failure;
      reportFailure(failure);
      failed++;
    }
  }
  const verdict = `${changed || "none"} ${check ? "would change" : "changed"}`;
  say(`Read ${counted(files.length, "file")}: ${verdict}${failed > 0 ? `; ${failed} could not be formatted` : ""}.`);
  return failed > 0 || (check && changed > 0) ? STATUS.error : STATUS.success;
}
