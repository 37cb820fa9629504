// The editor's part of the benchmark: the language service on a 2,000-line model, warm, after each key of a line that is
// typed into its middle. A figure is the median over the keys, in the best round.

import { build } from "esbuild";
import { COMMON } from "../scripts/bundle.js";
import { editorModel } from "./editor-model.js";
import { fail } from "./processes.js";

const PATH = "main.dur";
const TYPED = "c20_cover = c20_bank.capital / sum(c20_loss over grade)";

/** The package exports no service, so it is bundled here, as it is for the editor. */
async function loadService() {
  const { outputFiles } = await build({ ...COMMON, splitting: false, entryPoints: ["editor/service/index.ts"] });
  const { createService } = await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString("base64")}`
  );
  return createService({ read: async () => undefined, list: async () => [], headers: async () => [] });
}

async function timed(request) {
  const [started, used] = [performance.now(), process.cpuUsage()];
  await request();
  const { user, system } = process.cpuUsage(used);
  return { wall: performance.now() - started, cpu: (user + system) / 1000 };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Completion is asked for first, as in an editor, where it does not wait for the problems.
 * @returns {Promise<import("./rows.js").Row[]>}
 */
export async function editor(rounds) {
  const service = await loadService();
  const model = editorModel();
  const middle = model.indexOf("\n# The economy of c21.");
  const results = [];
  for (let round = 0; round <= rounds; round++) {
    const times = { completion: [], problems: [], thorough: [] };
    for (let keys = 1; keys <= TYPED.length; keys++) {
      service.setText(PATH, `${model.slice(0, middle)}${TYPED.slice(0, keys)}\n${model.slice(middle)}`);
      times.completion.push(await timed(() => service.completions(PATH, middle + keys)));
      times.problems.push(await timed(() => service.problems(PATH)));
    }
    times.thorough.push(await timed(() => service.problems(PATH, true)));
    const [problem] = await service.problems(PATH, true);
    if (problem) fail(`the editor's model has a problem: ${problem.message}`);
    if (round > 0) results.push(times);
  }
  const row = (measure, key, most) => {
    const [wall, cpu] = ["wall", "cpu"].map((clock) =>
      Math.min(...results.map((times) => median(times[key].map((time) => time[clock])))),
    );
    return {
      measure: `editor: ${measure}`,
      from: `${cpu.toFixed(0)} ms of CPU`,
      figure: `${wall.toFixed(0)} ms`,
      target: most && `< ${most} ms`,
      met: wall < most,
    };
  };
  return [
    row("problems", "problems", 50),
    row("completion", "completion", 30),
    row("thorough problems, afterwards", "thorough"),
  ];
}
