// Has Chevrotain put into each parse error only what it expected; the catalogue of messages words the rest.

import { tokenLabel, type IParserErrorMessageProvider, type TokenType } from "chevrotain";
import { listed } from "../diagnostics/wording.js";

function anyOf(paths: readonly TokenType[][]): string {
  const labels = [...new Set(paths.filter((path) => path.length > 0).map((path) => tokenLabel(path[0])))];
  return labels.includes("a number") && labels.includes("a name") ? "a value" : listed(labels, 6, "or");
}

export const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNotAllInputParsedMessage: () => "the end of the line",
  buildNoViableAltMessage: (options) => options.customUserDescription ?? anyOf(options.expectedPathsPerAlt.flat()),
  buildEarlyExitMessage: (options) => options.customUserDescription ?? anyOf(options.expectedIterationPaths),
};
