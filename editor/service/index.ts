// The language service, for the workbench and the language server alike. It needs nothing of Node or of a browser.

import { Analyses, type Analysis } from "./analysis.js";
import { completions } from "./completion.js";
import { cursorAt, type Cursor } from "./cursor.js";
import { Files } from "./files.js";
import { definition, hover } from "./hover.js";
import { Offers } from "./offers.js";
import { inlayHints, outline, parameters } from "./overview.js";
import { problems } from "./problems.js";
import type { LanguageService, Workspace } from "./protocol.js";
import { findReferences } from "./references.js";
import { rename } from "./rename.js";
import { signature } from "./signature.js";

export type * from "./protocol.js";

export function createService(workspace: Workspace): LanguageService {
  const files = new Files(workspace);
  const analyses = new Analyses(files);

  async function typingAt(path: string, offset: number): Promise<[Analysis, Cursor]> {
    const text = (await files.text(path)) ?? "";
    const cursor = cursorAt({ path, text }, offset);
    return [await analyses.whileTyping(path, text, cursor.statement.start, cursor.statement.end), cursor];
  }

  return {
    setText: (path, text) => void files.open.set(path, text),
    close(path) {
      files.open.delete(path);
      files.refresh(path);
    },
    refresh: (path) => files.refresh(path),
    textOf: (path) => files.text(path),
    problems: async (path, thorough = false) => problems(files, await analyses.around(path, thorough), path, thorough),
    completions: async (path, offset) => completions(new Offers(files, ...(await typingAt(path, offset)))),
    hover: async (path, offset) => hover(await analyses.around(path), path, offset),
    signature: async (path, offset) => signature(...(await typingAt(path, offset))),
    inlayHints: async (path) => inlayHints(await analyses.around(path), path),
    definition: async (path, offset) => definition(await analyses.around(path), path, offset),
    async references(path, offset) {
      const found = await findReferences(analyses, path, offset);
      return (found?.mentions ?? []).map(({ span: { source, start, end } }) => ({ path: source.path, start, end }));
    },
    rename: (path, offset, name) => rename(analyses, path, offset, name),
    outline: async (path) => outline((await files.parsed(path)).file),
    parameters: async (path) => parameters(await analyses.program(path)),
    async format(path) {
      const { file, diagnostics } = await files.parsed(path);
      if (diagnostics.length > 0) return undefined;
      const { format, NotFormatted } = await import("../../grammar/printer/format.js");
      try {
        return format(file.source);
      } catch (failure) {
        if (failure instanceof NotFormatted) return undefined;
        throw failure;
      }
    },
  };
}
