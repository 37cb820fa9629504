// The help that Monaco gives while writing: completion, hover, signatures, inlay hints and formatting.

import type { Project } from "../files/project.js";
import { pathOf, rangeIn } from "../files/text-document.js";
import { Emitter, languages } from "../monaco.js";
import { COMPLETION_KINDS } from "./kinds.js";
import { markdown } from "./markdown.js";
import type { Service } from "./service.js";

const optional = (text?: string): ReturnType<typeof markdown> | undefined => (text ? markdown(text) : undefined);

export function helpWriting(service: Service, project: Project, tell: (text: string) => void): void {
  languages.registerCompletionItemProvider("duress", {
    triggerCharacters: [".", "@", '"', "[", "/"],
    async provideCompletionItems(model, position) {
      // The user may type on, and Monaco wants ranges in the text as it was when it asked.
      const [offset, length] = [model.getOffsetAt(position), model.getLineLength(position.lineNumber)];
      const columnOf = (at: number): number => Math.max(1, Math.min(length + 1, position.column + at - offset));
      const completions = await service.completions(pathOf(model.uri), offset);
      return {
        suggestions: completions.map(({ label, kind, range, text, isSnippet, detail, documentation }, rank) => ({
          label,
          kind: languages.CompletionItemKind[COMPLETION_KINDS[kind]],
          range: {
            startLineNumber: position.lineNumber,
            endLineNumber: position.lineNumber,
            startColumn: columnOf(range.start),
            endColumn: columnOf(range.end),
          },
          insertText: text,
          insertTextRules: isSnippet ? languages.CompletionItemInsertTextRule.InsertAsSnippet : undefined,
          filterText: isSnippet ? label : text,
          sortText: String(rank).padStart(5, "0"),
          detail,
          documentation: optional(documentation),
        })),
      };
    },
  });

  languages.registerHoverProvider("duress", {
    async provideHover(model, position) {
      const hover = await service.hover(pathOf(model.uri), model.getOffsetAt(position));
      return hover && { range: rangeIn(model, hover), contents: [markdown(hover.markdown)] };
    },
  });

  languages.registerSignatureHelpProvider("duress", {
    signatureHelpTriggerCharacters: ["(", ","],
    async provideSignatureHelp(model, position) {
      const found = await service.signature(pathOf(model.uri), model.getOffsetAt(position));
      if (!found) return undefined;
      const parameters = found.parameters.map(({ start, end }) => ({ label: [start, end] as [number, number] }));
      const signatures = [{ label: found.label, parameters, documentation: optional(found.documentation) }];
      return { value: { signatures, activeSignature: 0, activeParameter: found.active }, dispose() {} };
    },
  });

  const othersChanged = new Emitter<void>();
  project.changedOnDisk.on(() => othersChanged.fire());
  languages.registerInlayHintsProvider("duress", {
    onDidChangeInlayHints: othersChanged.event,
    async provideInlayHints(model, range) {
      const hints = (await service.inlayHints(pathOf(model.uri)))
        .map(({ offset, text }) => ({ position: model.getPositionAt(offset), label: text, paddingLeft: true }))
        .filter(({ position }) => range.containsPosition(position));
      return { hints, dispose() {} };
    },
  });

  languages.registerDocumentFormattingEditProvider("duress", {
    async provideDocumentFormattingEdits(model) {
      const text = await service.format(pathOf(model.uri));
      if (text === undefined) tell("The file has a syntax error, so it was not formatted.");
      return text === undefined ? [] : [{ range: model.getFullModelRange(), text }];
    },
  });
}
