// `duress/prettier`: the formatter as a Prettier plugin, for the `prettier` command and for `prettier/standalone`.
// Its types name nothing of Prettier's, so that a project which only calls `format` need not install it.

import { builders } from "prettier/doc";
import { DuressError, positionOf } from "../diagnostics/diagnostic.js";
import { parseWhole, printFile } from "../grammar/printer/format.js";
import { STYLE, type Style } from "../grammar/printer/style.js";
import type { SourceFile } from "../grammar/syntax.js";

export { format } from "../grammar/printer/format.js";

/** To Prettier a file is one node, since the printer places comments itself and checks the whole of its result. */
interface Root {
  readonly length: number;
  file(): SourceFile;
}

interface Options extends Style {
  readonly filepath?: string;
}

/** In the form from which Prettier shows the line. */
function located(failure: DuressError): SyntaxError {
  const [{ message, labels }] = failure.diagnostics;
  if (labels.length === 0) return new SyntaxError(message, { cause: failure });
  const { source, start: offset } = labels[0].span;
  const start = positionOf(source, offset);
  const error = new SyntaxError(`${message} (${start.line}:${start.column})`, { cause: failure });
  return Object.assign(error, { loc: { start } });
}

export const languages = [{ name: "Duress", parsers: ["duress"], extensions: [".dur"], vscodeLanguageIds: ["duress"] }];

export const parsers = {
  duress: {
    astFormat: "duress",
    parse(text: string, { filepath = "program.dur" }: Options): Root {
      try {
        const file = parseWhole({ path: filepath, text });
        return { length: text.length, file: () => file };
      } catch (failure) {
        throw failure instanceof DuressError ? located(failure) : failure;
      }
    },
    locStart: (): number => 0,
    locEnd: ({ length }: Root): number => length,
  },
};

export const printers = {
  duress: {
    print({ node }: { node: Root }, { printWidth, tabWidth, useTabs }: Options): any {
      return builders.join(builders.hardline, printFile(node.file(), { printWidth, tabWidth, useTabs }).split("\n"));
    },
  },
};

export const defaultOptions = { printWidth: STYLE.printWidth, tabWidth: STYLE.tabWidth };

export default { languages, parsers, printers, defaultOptions };
