// Runs a program under the user's eyes: a long run shows a bar on a terminal, and Ctrl-C stops it.

import { run, type CompiledProgram, type RunOptions, type RunResult } from "../api/node.js";
import type { Watching } from "../runtime/engine/pacer.js";
import { interruptible } from "./interrupt.js";
import { isTerminal, styleOf } from "./terminal.js";

const QUIET_MILLISECONDS = 500;
const MOST_BAR_WIDTH = 40;
const TEXT_WIDTH = " 100%  59 min left".length + 4;
const ERASE_TO_END = "\u001b[K";

function timeLeft(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

class ProgressBar {
  private readonly started = performance.now();
  /** The first report. The pace is taken from there on, since loading comes before it. */
  private first?: { readonly time: number; readonly fraction: number };
  private drawn = false;

  show(fraction: number): void {
    const time = performance.now();
    if (!this.first || fraction < this.first.fraction) this.first = { time, fraction };
    if (time - this.started < QUIET_MILLISECONDS || !isTerminal(process.stderr)) return;
    const { width } = styleOf(process.stderr);
    const cells = Math.max(0, Math.min(MOST_BAR_WIDTH, width - TEXT_WIDTH));
    const bar = "█".repeat(Math.floor(fraction * cells)).padEnd(cells, "░");
    const seconds = (((time - this.first.time) / 1000) * (1 - fraction)) / (fraction - this.first.fraction);
    const estimate = seconds > 0 && Number.isFinite(seconds) ? `  ${timeLeft(seconds)} left` : "";
    process.stderr.write(`\r${bar} ${String(Math.floor(fraction * 100)).padStart(3)}%${estimate}${ERASE_TO_END}`);
    this.drawn = true;
  }

  erase(): void {
    if (this.drawn) process.stderr.write(`\r${ERASE_TO_END}`);
  }
}

export function watched<Result>(task: (watching: Watching) => Promise<Result>): Promise<Result> {
  const bar = new ProgressBar();
  return interruptible(({ signal, listen }) => {
    function onProgress(fraction: number): void {
      listen(["SIGINT"]);
      bar.show(fraction);
    }
    return task({ signal, onProgress }).finally(() => bar.erase());
  });
}

export const runWatched = (program: CompiledProgram, options: RunOptions): Promise<RunResult> =>
  watched((watching) => run(program, { ...options, ...watching }));
