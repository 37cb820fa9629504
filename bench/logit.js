// The estimators' part of the benchmark: a logit on a million rows, beside statsmodels.

import { runDuress } from "./duress.js";
import { inTurns } from "./processes.js";
import { dataFolder, runStatsmodels } from "./python.js";
import { best, difference, disagree, megabytes, peak, ratio } from "./rows.js";

const TOLERANCE = 1e-9;

/** @type {(rounds: number) => import("./rows.js").Row[]} */
export function logit(rounds) {
  const folder = dataFolder(1, "logit.py");
  const { peer, ours } = inTurns(rounds, {
    peer: () => runStatsmodels(folder),
    ours: () => runDuress(folder, "logit", 1),
  });
  const gap = difference(ours, peer[0].result);
  if (!(gap <= TOLERANCE)) disagree(`logit: Duress gives ${ours[0].result}, and statsmodels ${peer[0].result}`);
  return [
    ratio("logit: run, Duress / statsmodels", [best(ours), best(peer)], { most: 1 }),
    { measure: "logit: peak memory", from: "", figure: megabytes(peak(ours)) },
    {
      measure: "logit: relative difference",
      from: "statsmodels",
      figure: gap.toExponential(1),
      target: `≤ ${TOLERANCE.toExponential(1)}`,
      met: gap <= TOLERANCE,
    },
  ];
}
