// Shows how the shards stand: a bar on a terminal, and elsewhere a plain line now and then.

import { counted } from "../../diagnostics/wording.js";
import { printable } from "../../report/diagnostics.js";
import { isTerminal, say, styleOf } from "../terminal.js";

const BAR_WIDTH = 20;
const ERASE = "\r\u001b[K";
const SECONDS_BETWEEN = { changes: 30, repeats: 600 };

export interface Standing {
  readonly count: number;
  readonly done: number;
  readonly running: number;
  readonly queued: number;
  /** Why Slurm has not started the first of those queued. */
  readonly reason?: string;
}

function describe({ count, done, running, queued, reason = "None" }: Standing): string {
  const late = count - done - running - queued;
  return [
    `${done} of ${counted(count, "shard")} done`,
    ...(running > 0 ? [`${running} running`] : []),
    ...(queued > 0 ? [`${queued} queued${reason === "None" ? "" : ` (${printable(reason)})`}`] : []),
    ...(late > 0 ? [`${late} awaited`] : []),
  ].join(", ");
}

export class Progress {
  private drawn = false;
  private last = { text: "", seconds: -Infinity };

  show(standing: Standing): void {
    const text = describe(standing);
    if (isTerminal(process.stderr)) {
      const bar = "█".repeat(Math.floor((BAR_WIDTH * standing.done) / standing.count)).padEnd(BAR_WIDTH, "░");
      const room = styleOf(process.stderr).width - 1;
      process.stderr.write(ERASE + (BAR_WIDTH + text.length < room ? `${bar} ${text}` : text.slice(0, room)));
      this.drawn = true;
      return;
    }
    const seconds = performance.now() / 1000;
    if (seconds - this.last.seconds < SECONDS_BETWEEN[text === this.last.text ? "repeats" : "changes"]) return;
    this.last = { text, seconds };
    say(`${text}.`);
  }

  say(line: string): void {
    this.erase();
    say(printable(line));
  }

  erase(): void {
    if (this.drawn) process.stderr.write(ERASE);
    this.drawn = false;
  }
}
