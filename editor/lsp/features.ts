// Each request of the protocol, answered by the service in the form that the editor says it can take.

import * as lsp from "vscode-languageserver";
import type { OutlineEntry, Range } from "../service/protocol.js";
import { diagnosticOf, type Publisher } from "./diagnostics.js";
import { COMPLETION_KINDS, SYMBOL_KINDS } from "./kinds.js";
import { rangeIn, type Open, type Session } from "./session.js";

export const FEATURES: lsp.ServerCapabilities = {
  completionProvider: { triggerCharacters: [".", "[", "@", '"', "/"] },
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  inlayHintProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: true,
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
};

interface Asked {
  readonly textDocument: lsp.TextDocumentIdentifier;
  readonly position?: lsp.Position;
}

const markup = (value: string | undefined, formats?: lsp.MarkupKind[]): lsp.MarkupContent | undefined =>
  value === undefined ? undefined : { kind: formats?.includes("markdown") ? "markdown" : "plaintext", value };

const withoutPlaceholders = (snippet: string): string =>
  snippet.replace(/\\([$}\\])|\$\{\d+:([^}]*)\}|\$\d+/g, (_, escaped, text) => escaped ?? text ?? "");

const touches = ({ document }: Open, range: lsp.Range, { start, end }: Range): boolean =>
  start <= document.offsetAt(range.end) && end >= document.offsetAt(range.start);

function symbolOf(open: Open, entry: OutlineEntry): lsp.DocumentSymbol {
  return {
    // Editors refuse an empty name, which a check may have.
    name: entry.name.trim() || entry.kind,
    detail: entry.kind,
    kind: SYMBOL_KINDS[entry.kind],
    range: rangeIn(open.document, entry),
    selectionRange: rangeIn(open.document, entry.selection),
    children: entry.children.map((child) => symbolOf(open, child)),
  };
}

const flattened = (uri: string, symbols: lsp.DocumentSymbol[], containerName?: string): lsp.SymbolInformation[] =>
  symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, containerName, location: { uri, range } },
    ...flattened(uri, children, name),
  ]);

export function offerFeatures(
  connection: lsp.Connection,
  session: Session,
  publisher: Publisher,
  abilities: lsp.TextDocumentClientCapabilities = {},
): void {
  const { service } = session;

  /** A document that is not open has no answer, and one that changed meanwhile has none that can be trusted. */
  function handler<Params extends Asked, Answer>(
    answer: (open: Open, offset: number, params: Params) => Promise<Answer | undefined>,
  ): (params: Params) => Promise<Answer | null> {
    return async (params) => {
      const open = session.open.get(params.textDocument.uri);
      if (!open) return null;
      const { edition } = session;
      const result = await answer(open, params.position ? open.document.offsetAt(params.position) : 0, params);
      if (edition !== session.edition)
        throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, "The text changed.");
      return result ?? null;
    };
  }

  connection.onCompletion(
    handler(async ({ path, document }, offset) => {
      const { snippetSupport, documentationFormat } = abilities.completion?.completionItem ?? {};
      return (await service.completions(path, offset)).map(
        ({ label, kind, range, text, isSnippet, detail, documentation }, rank): lsp.CompletionItem => ({
          label,
          kind: COMPLETION_KINDS[kind],
          detail,
          documentation: markup(documentation, documentationFormat),
          sortText: String(rank).padStart(5, "0"),
          // An editor filters by what is typed from the start of the range, which may be a quote.
          filterText: isSnippet ? label : text,
          insertTextFormat: isSnippet && snippetSupport ? lsp.InsertTextFormat.Snippet : lsp.InsertTextFormat.PlainText,
          textEdit: {
            range: rangeIn(document, range),
            newText: isSnippet && !snippetSupport ? withoutPlaceholders(text) : text,
          },
        }),
      );
    }),
  );

  connection.onHover(
    handler(async ({ path, document }, offset) => {
      const hover = await service.hover(path, offset);
      return (
        hover && { contents: markup(hover.markdown, abilities.hover?.contentFormat)!, range: rangeIn(document, hover) }
      );
    }),
  );

  connection.onSignatureHelp(
    handler(async ({ path }, offset) => {
      const signature = await service.signature(path, offset);
      if (!signature) return undefined;
      const { label, active, documentation } = signature;
      const { documentationFormat, parameterInformation } = abilities.signatureHelp?.signatureInformation ?? {};
      const parameters = signature.parameters.map(({ start, end }): lsp.ParameterInformation => ({
        label: parameterInformation?.labelOffsetSupport ? [start, end] : label.slice(start, end),
      }));
      return {
        signatures: [{ label, parameters, documentation: markup(documentation, documentationFormat) }],
        activeSignature: 0,
        activeParameter: active < 0 ? parameters.length : active,
      };
    }),
  );

  connection.languages.inlayHint.on(
    handler(async (open, _, { range }: lsp.InlayHintParams) =>
      (await service.inlayHints(open.path))
        .filter(({ offset }) => touches(open, range, { start: offset, end: offset }))
        .map(({ offset, text }) => ({
          position: open.document.positionAt(offset),
          label: text.trim(),
          kind: lsp.InlayHintKind.Type,
          paddingLeft: true,
        })),
    ),
  );

  connection.onDefinition(
    handler(async ({ path }, offset) => {
      const found = await service.definition(path, offset);
      return found && (await session.locations([found]))[0];
    }),
  );

  connection.onReferences(
    handler(async ({ path }, offset, { context }: lsp.ReferenceParams) => {
      const declared = context.includeDeclaration ? undefined : await service.definition(path, offset);
      const found = await service.references(path, offset);
      return session.locations(found.filter((one) => one.path !== declared?.path || one.start !== declared.start));
    }),
  );

  connection.onRenameRequest(
    handler(async ({ path }, offset, { newName }: lsp.RenameParams) => {
      const outcome = await service.rename(path, offset, newName);
      if ("refusal" in outcome) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, outcome.refusal);
      return session.workspaceEdit(outcome.edits);
    }),
  );

  connection.onDocumentSymbol(
    handler(async (open) => {
      const symbols = (await service.outline(open.path)).map((entry) => symbolOf(open, entry));
      return abilities.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? symbols
        : flattened(open.document.uri, symbols);
    }),
  );

  connection.onDocumentFormatting(
    handler(async ({ path, document }) => {
      const [before, after] = [document.getText(), await service.format(path)];
      if (after === undefined) return undefined;
      return after === before ? [] : [{ range: rangeIn(document, { start: 0, end: before.length }), newText: after }];
    }),
  );

  connection.onCodeAction(
    handler(async (open, _, { range, context }: lsp.CodeActionParams) => {
      const kind = lsp.CodeActionKind.QuickFix;
      if (context.only && !context.only.includes(kind)) return [];
      const problems = (await publisher.problemsOf(open)).filter((problem) => touches(open, range, problem));
      return Promise.all(
        problems.flatMap((problem) =>
          problem.fixes.map(async ({ title, edits }): Promise<lsp.CodeAction> => ({
            title,
            kind,
            isPreferred: problem.fixes.length === 1,
            diagnostics: [await diagnosticOf(session, open, problem)],
            edit: await session.workspaceEdit(edits),
          })),
        ),
      );
    }),
  );

  connection.onRequest(
    "duress/parameters",
    handler(async ({ path }) => {
      const parameters = await service.parameters(path);
      const locations = await session.locations(parameters);
      return parameters.map(({ name, value, suffix, documentation }, at) => ({
        name,
        value,
        suffix,
        documentation,
        location: locations[at],
      }));
    }),
  );
}
