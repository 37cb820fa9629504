// What a second thread gains. That shows only while the host leaves both cores alone, so it takes more rounds to see.

import { runDuress } from "./duress.js";
import { allInTurns } from "./processes.js";
import { dataFolder } from "./python.js";
import { best, ratio } from "./rows.js";

const PROGRAMS = ["book", "paths", "copula"];
const MORE_ROUNDS = 4;

/** @type {(rounds: number) => import("./rows.js").Row[]} */
export function threads(rounds) {
  const folder = dataFolder(1);
  const sidesOf = (name) => ({ one: () => runDuress(folder, name, 1), two: () => runDuress(folder, name, 2) });
  return allInTurns(MORE_ROUNDS * rounds, PROGRAMS.map(sidesOf)).map(({ one, two }, at) =>
    ratio(`${PROGRAMS[at]}: 1 thread / 2 threads`, [best(one), best(two)], { least: 1.6 }),
  );
}
