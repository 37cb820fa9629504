// The wait for a small model: whole processes, for ten lines and for the example that `npm start` runs.

import { join } from "node:path";
import { ROOT } from "../scripts/project.js";
import { runPlainly } from "./duress.js";
import { BENCH, inTurns, start } from "./processes.js";
import { best, ratio, seconds } from "./rows.js";

const EXAMPLE = "examples/dnb-top-down";

/** @type {(rounds: number) => import("./rows.js").Row[]} */
export function startUp(rounds) {
  const runs = inTurns(3 * rounds, {
    bare: () => start(process.execPath, ["-e", "0"]),
    small: () => runPlainly(join(BENCH, "small.dur")),
    example: () => runPlainly(join(ROOT, EXAMPLE)),
  });
  const [bare, small, example] = [runs.bare, runs.small, runs.example].map((side) => best(side, "wall"));
  return [
    ratio("ten lines / (3 × `node -e 0` + 0.15 s)", [small, 3 * bare + 0.15], { most: 1 }),
    ratio("ten lines / `node -e 0`", [small, bare]),
    { measure: `\`duress run ${EXAMPLE}\``, from: "", figure: seconds(example), target: "< 1 s", met: example < 1 },
  ];
}
