// What can go wrong with a question about a number. D701 to D706 are mistakes in the question.

import { error, type Diagnostic } from "./diagnostic.js";
import { code, didYouMean, listed, quoted } from "./wording.js";

export const isBadQuestion = ({ code: number }: Diagnostic): boolean => /^D70[1-6]$/.test(number);

export function unknownSubject(name: string, matches: string[], all: string[], outputs: string[]): Diagnostic {
  if (matches.length > 1)
    return error("D701", `${code(name)} could be several values`, undefined, {
      help: `name one of ${listed(matches.map(code), 12, "or")}`,
    });
  return error("D701", `there is no value ${code(name)} to explain`, undefined, {
    help: didYouMean(name, all) ?? (outputs.length > 0 ? `the outputs are ${listed(outputs.map(code))}` : undefined),
  });
}

export const noSuchDimension = (name: string, dimension: string, dimensions: string[]): Diagnostic =>
  error("D702", `${code(name)} has no dimension ${code(dimension)}`, undefined, {
    help: dimensions.length > 0 ? `it runs over ${listed(dimensions.map(code))}` : "it is a single value",
  });

export const noSuchLabel = (label: string, name: string, dimensions: string[], labels: string[]): Diagnostic =>
  error(
    "D703",
    dimensions.length > 0
      ? `${quoted(label)} is no label of ${listed(dimensions.map(code), 12, "or")}`
      : `${code(name)} has no dimension left for ${quoted(label)}`,
    undefined,
    {
      help:
        didYouMean(label, labels, quoted) ??
        (labels.length > 0 ? `the labels are ${listed(labels.map(quoted))}` : undefined),
    },
  );

export const cellNeeded = (name: string, open: { name: string; labels: string[] }[]): Diagnostic =>
  error("D704", `which cell of ${code(name)} is meant?`, undefined, {
    notes: open.map((one) => `${code(one.name)} is one of ${listed(one.labels.map(quoted), 8, "or")}`),
    help: `name it, as in ${name}[${open.map((one) => `${one.name} = ${quoted(one.labels[0])}`).join(", ")}]`,
  });

export const unclearLabel = (label: string, dimensions: string[]): Diagnostic =>
  error("D704", `${quoted(label)} is a label of ${listed(dimensions.map(code))}`, undefined, {
    help: `say which, as in ${dimensions[0]} = ${quoted(label)}`,
  });

export const notANumber = (name: string): Diagnostic =>
  error("D705", `${code(name)} is not a number, so it has no gap to split and no derivatives`, undefined);

export const noSuchStep = (path: readonly number[]): Diagnostic =>
  error("D706", `the explanation has no step at [${path.join(", ")}]`, undefined);

export function noValueWith(name: string, shocks: readonly string[], reason: string): Diagnostic {
  const circumstance = shocks.length > 0 ? `with only ${listed(shocks.map(code), 6)}` : "in the baseline";
  return error("D707", `cannot split the gap to the baseline: ${code(name)} has no value ${circumstance}`, undefined, {
    notes: [reason],
    help: shocks.length > 0 ? "changes that make sense only together can be put in one `shock`" : undefined,
  });
}

export const lacksLabel = (dimension: string, label: string): string =>
  `${code(dimension)} has no ${quoted(label)} there`;
export const rowsUnmatched = (dimension: string): string =>
  `the rows of ${code(dimension)} come from another file there, and have no \`key\` to match them by`;
export const variesOver = (dimension: string): string => `it also varies over ${code(dimension)} there`;
export const NOT_FINITE = "a calculation fails there, or data are missing";
