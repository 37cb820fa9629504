// The VS Code extension. It only starts the language server that is packed beside it, in VS Code's own Node.

import type { ExtensionContext } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

export async function activate(context: ExtensionContext): Promise<void> {
  const client = new LanguageClient(
    "duress",
    "Duress",
    { module: context.asAbsolutePath("server.mjs"), transport: TransportKind.stdio },
    { documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "duress" })) },
  );
  context.subscriptions.push(client);
  await client.start();
}
