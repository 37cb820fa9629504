// Messages about what an output says after `with`: D28x.

import { error, type Diagnostic, type Span } from "./diagnostic.js";
import { code, didYouMean, listed, quoted } from "./wording.js";

export const unknownChart = (span: Span, name: string | undefined, known: readonly string[]): Diagnostic =>
  error("D280", name === undefined ? "`chart` needs the name of a chart" : `unknown chart ${quoted(name)}`, span, {
    help: (name && didYouMean(name, known, quoted)) || `the charts are ${listed(known.map(quoted))}`,
  });

export const cannotDraw = (span: Span, option: string, needs: string, has: string): Diagnostic =>
  error("D281", `${code(option)} needs ${needs}`, [{ span, text: `this output ${has}` }]);

export const hurdleNotFixed = (span: Span): Diagnostic =>
  error("D282", "a hurdle must be one number in each scenario, known before the run", span, {
    help: "write a number or a `param`; for a hurdle that varies, output the distance to it `with hurdle: 0`",
  });

export const badLevel = (span: Span): Diagnostic =>
  error("D283", "`level` must be a fixed share between 0% and 100%", span, { help: "write it as `level: 99.5%`" });
