// The language server on standard input and output: its handshake, and all that tells it of a change.

import * as lsp from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { VERSION } from "../../runtime/version.js";
import { pathOfUri } from "./addresses.js";
import { Publisher } from "./diagnostics.js";
import { FEATURES, offerFeatures } from "./features.js";
import { Session } from "./session.js";

const WATCHED = "**/*.{dur,csv,tsv,txt,xlsx,xls,parquet,gz,zip}";
const POLL_MILLISECONDS = 1000;

const pathsOf = (items: readonly { uri: string }[]): string[] => items.flatMap(({ uri }) => pathOfUri(uri) ?? []);

/** The process ends when the editor says so, or goes. `library` is the folder with the library's source. */
export function startServer(library: string): void {
  const connection = lsp.createConnection(process.stdin, process.stdout);
  const documents = new lsp.TextDocuments(TextDocument);
  const session = new Session(library);
  const { workspace } = session;
  const publisher = new Publisher(connection, session);
  let abilities: lsp.ClientCapabilities["workspace"];

  function refresh(paths: readonly string[]): void {
    if (paths.length === 0) return;
    session.refresh(paths);
    publisher.schedule();
    if (abilities?.inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(() => {});
  }

  async function poll(): Promise<void> {
    refresh(await workspace.changes());
    setTimeout(poll, POLL_MILLISECONDS).unref();
  }

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    abilities = capabilities.workspace;
    for (const root of pathsOf(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []))) workspace.addRoot(root);
    offerFeatures(connection, session, publisher, capabilities.textDocument);
    return {
      serverInfo: { name: "duress", version: VERSION },
      capabilities: {
        ...FEATURES,
        textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });

  connection.onInitialized(() => {
    void poll();
    if (abilities?.didChangeWatchedFiles?.dynamicRegistration) {
      // If the editor refuses, polling still finds the changes to files that were read.
      connection.client
        .register(lsp.DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED }] })
        .catch(() => {});
    }
    if (abilities?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        for (const root of pathsOf(removed)) workspace.removeRoot(root);
        for (const root of pathsOf(added)) workspace.addRoot(root);
        for (const { path } of session.open.values()) workspace.include(path);
        refresh(pathsOf([...added, ...removed]));
      });
    }
  });

  connection.onDidChangeWatchedFiles(({ changes }) => refresh(pathsOf(changes)));
  documents.onDidSave(({ document }) => refresh(pathsOf([document])));
  documents.onDidChangeContent(({ document }) => {
    session.set(document);
    publisher.schedule(document.uri);
  });
  documents.onDidClose(({ document: { uri } }) => {
    session.close(uri);
    publisher.clear(uri);
    publisher.schedule();
  });

  documents.listen(connection);
  connection.listen();
}
