// An editor's end of the protocol, on the real standard input and output of a process.

import { spawn } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

export const PATIENT = { timeout: 30_000 };

const MODERN = {
  workspace: { workspaceFolders: true, didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: {
    completion: { completionItem: { snippetSupport: true, documentationFormat: ["markdown"] } },
    hover: { contentFormat: ["markdown"] },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
};

export const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);

export function textIn(text, range) {
  return TextDocument.create("", "", 0, text).getText(range);
}

/** `args` are Node's. With no `root`, the editor has no folder open. */
export async function editorOn(args, root, capabilities = MODERN) {
  const child = spawn(process.execPath, args);
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = new Promise((resolve) => child.on("close", resolve));
  const connection = createMessageConnection(child.stdout, child.stdin);
  const [published, documents, registered, logged] = [new Map(), new Map(), [], []];
  connection.onNotification("textDocument/publishDiagnostics", (sent) => void published.set(sent.uri, sent));
  connection.onNotification("window/logMessage", ({ message }) => void logged.push(message));
  connection.onRequest("client/registerCapability", ({ registrations }) => void registered.push(...registrations));
  child.stderr.on("data", (text) => logged.push(`${text}`));
  onTestFinished(() => expect(logged).toEqual([]));
  connection.listen();

  const rootUri = root ? pathToFileURL(root).href : null;
  const hello = await connection.sendRequest("initialize", { processId: null, rootUri, capabilities });
  await connection.sendNotification("initialized", {});
  const tell = (method, params) => connection.sendNotification(method, params);

  /** The position of the `|` in `marked`, which without it is a part of the document. */
  function positionOf(uri, marked) {
    const at = documents.get(uri).getText().indexOf(marked.replace("|", ""));
    expect(at, marked).toBeGreaterThanOrEqual(0);
    return documents.get(uri).positionAt(at + Math.max(0, marked.indexOf("|")));
  }

  return {
    child,
    connection,
    ended,
    hello,
    registered,
    tell,
    uriOf: (name) => pathToFileURL(join(root, name)).href,
    async open(uri, text) {
      documents.set(uri, TextDocument.create(uri, "duress", 1, text));
      await tell("textDocument/didOpen", { textDocument: { uri, languageId: "duress", version: 1, text } });
      return uri;
    },
    replace(uri, old, text) {
      const contentChanges = [{ range: { start: positionOf(uri, old), end: positionOf(uri, `${old}|`) }, text }];
      const { version } = TextDocument.update(documents.get(uri), contentChanges, documents.get(uri).version + 1);
      return tell("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    },
    ask: (method, uri, marked, more) =>
      connection.sendRequest(method.includes("/") ? method : `textDocument/${method}`, {
        textDocument: { uri },
        position: marked && positionOf(uri, marked),
        ...more,
      }),
    published: (uri) => published.get(uri)?.diagnostics,
    /** Waits until the document's present version has this many diagnostics. */
    async diagnostics(uri, count) {
      await expect
        .poll(
          () => published.get(uri)?.version === documents.get(uri).version && published.get(uri).diagnostics,
          PATIENT,
        )
        .toSatisfy((found) => found.length === count);
      return published.get(uri).diagnostics;
    },
  };
}
