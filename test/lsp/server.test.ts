// `duress lsp`, as an editor meets it.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { pathOfUri, uriOfPath } from "../../editor/lsp/addresses.js";
import { CLI, folderWith } from "../cli/support.js";
import { applied, editorOn, PATIENT, textIn } from "./support.js";

const MODEL = `dim grade = ["A", "B"]
# The chance of default.
param pd over grade = [1%, 2%]
param lgd = 45%
fn scaled(x, factor = 2) = x * factor
`;
const MAIN = `import "./my model é.dur" as book
import "std/basel"
loss = book.pd * book.lgd
scenario severe {
  book.lgd = 60%
}
output total = book.scaled(sum(loss over book.grade), 3)
output cut = basel.size_adjustment(5)
`;
const FILES = { "my model é.dur": MODEL, "main.dur": MAIN, "loans.csv": "id,Gross amount\n1,5\n2,7\n" };
const LSP = [CLI, "lsp", "--stdio"];
const ALL = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };

async function start(capabilities?) {
  const root = join(
    folderWith(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`a #1 100%/${name}`, text]))).path,
    "a #1 100%",
  );
  const editor = await editorOn(LSP, root, capabilities);
  return {
    ...editor,
    root,
    model: editor.uriOf("my model é.dur"),
    main: await editor.open(editor.uriOf("main.dur"), MAIN),
  };
}

test("an incremental edit raises an error, whose quick fix mends it; closing clears it", async () => {
  const { main, hello, replace, diagnostics, ask, tell, published } = await start();
  expect(hello.capabilities.textDocumentSync.change).toBe(2);
  await diagnostics(main, 0);
  await replace(main, "sum(loss", "sum(loos");
  const [{ range, severity }] = await diagnostics(main, 1);
  const broken = MAIN.replace("sum(loss", "sum(loos");
  expect([textIn(broken, range), severity]).toEqual(["loos", 1]);
  const [fix] = await ask("codeAction", main, undefined, { range, context: { diagnostics: [] } });
  expect(applied(broken, fix.edit.changes[main])).toBe(MAIN);
  expect(await ask("codeAction", main, undefined, { range, context: { diagnostics: [], only: ["source"] } })).toEqual(
    [],
  );
  await tell("textDocument/didClose", { textDocument: { uri: main } });
  await expect.poll(() => published(main), PATIENT).toEqual([]);
  expect(await ask("hover", main, "loos")).toBeNull();
});

test("the thorough pass follows, and places count UTF-16 units across CRLF", async () => {
  const { open, diagnostics, replace } = await editorOn(LSP);
  const text = 'param a = 1\r\nparam b = 1\r\nscenario s { b = 2 }\r\noutput c = a\r\ncheck "😀😀": a > 0\r\n';
  const uri = await open("untitled:Untitled-1", text);
  expect(await diagnostics(uri, 1)).toMatchObject([{ severity: 2, range: { start: { line: 2 } } }]);
  await replace(uri, "a > 0", "zebra > 0");
  expect(await diagnostics(uri, 1)).toMatchObject([{ severity: 1, range: { start: { line: 4, character: 14 } } }]);
});

test("completion, hover, signatures, hints, the outline and parameters", async () => {
  const { main, model, ask, open, uriOf } = await start();
  expect((await ask("completion", main, "book.|pd")).map(({ label }) => label)).toEqual(
    expect.arrayContaining(["pd", "lgd"]),
  );
  expect((await ask("hover", main, "book.p|d")).contents).toEqual({
    kind: "markdown",
    value: expect.stringContaining("The chance of default."),
  });
  const { signatures, activeParameter } = await ask("signatureHelp", main, ", |3)");
  expect(signatures[0].label.slice(...signatures[0].parameters[activeParameter].label)).toMatch(/^factor/);
  expect(await ask("inlayHint", main, undefined, { range: ALL })).toMatchObject([
    { position: { line: 2, character: 4 }, label: expect.stringContaining("grade") },
  ]);
  expect(await ask("inlayHint", main, undefined, { range: { ...ALL, start: { line: 3, character: 0 } } })).toEqual([]);
  expect((await ask("documentSymbol", main)).map(({ name }) => name)).toEqual(
    expect.arrayContaining(["loss", "severe", "total"]),
  );
  expect(await ask("duress/parameters", main)).toMatchObject([{ value: 45, suffix: "%", location: { uri: model } }]);

  const data = await open(uriOf("data.dur"), 'portfolio loans from "loans.csv" {\n  amount: number from ""\n}\n');
  expect((await ask("completion", data, 'from "|"')).map(({ label }) => label).join()).toContain("Gross amount");
});

test("an editor that declares no abilities gets no snippets, Markdown or nested symbols", async () => {
  const { main, ask, open, registered } = await start({});
  const items = await ask("completion", await open("untitled:1", "scen"), "scen|");
  expect(items.find(({ label }) => label === "scenario").textEdit.newText).toBe("scenario name {\n  \n}");
  expect((await ask("hover", main, "book.p|d")).contents.kind).toBe("plaintext");
  expect((await ask("documentSymbol", main))[0].location.uri).toBe(main);
  expect((await ask("signatureHelp", main, ", |3)")).signatures[0].parameters[0].label).toBe("x");
  expect(registered).toEqual([]);
});

test("definitions, references and rename reach files that are not open", async () => {
  const { main, model, ask } = await start();
  const definition = await ask("definition", main, "book.l|gd");
  expect([definition.uri, textIn(MODEL, definition.range)]).toEqual([model, "lgd"]);
  const references = async (includeDeclaration) =>
    (await ask("references", main, "book.l|gd", { context: { includeDeclaration } })).map(({ uri }) => uri).toSorted();
  expect(await references(true)).toEqual([main, main, model]);
  expect(await references(false)).toEqual([main, main]);

  const { changes } = await ask("rename", main, "book.l|gd", { newName: "severity" });
  expect(applied(MAIN, changes[main])).toBe(MAIN.replaceAll("lgd", "severity"));
  expect(applied(MODEL, changes[model])).toBe(MODEL.replace("lgd", "severity"));
  await expect(ask("rename", main, "book.l|gd", { newName: "pd" })).rejects.toMatchObject({ code: -32803 });
});

test("a library definition is a real file, which has no errors when opened", async () => {
  const { main, ask, open, diagnostics } = await start();
  const { uri, range } = await ask("definition", main, "size_|adjustment");
  const text = readFileSync(fileURLToPath(uri), "utf8");
  expect(textIn(text, range)).toBe("size_adjustment");
  await diagnostics(await open(uri, text), 0);
  expect(await ask("definition", uri, "fn size_|adjustment")).toEqual({ uri, range });
});

test("formatting, which leaves broken text alone", async () => {
  const { ask, open } = await editorOn(LSP);
  const format = async (uri, text) => ask("formatting", await open(uri, text), undefined, { options: {} });
  expect(applied("output  x=1+2", await format("untitled:1", "output  x=1+2"))).toBe("output x = 1 + 2\n");
  expect(await format("untitled:2", "output x = 1\n")).toEqual([]);
  expect(await format("untitled:3", "output x = (")).toBeNull();
});

test("an unsaved edit in one document shows in another, until it is closed", async () => {
  const { main, model, open, replace, diagnostics, tell } = await start();
  await replace(await open(model, MODEL), "scaled", "times");
  await diagnostics(main, 1);
  await tell("textDocument/didClose", { textDocument: { uri: model } });
  await diagnostics(main, 0);
});

test("a new file is found when the editor tells of it", async () => {
  const { main, root, ask, tell, uriOf, registered, diagnostics } = await start();
  await diagnostics(main, 0);
  expect(registered.map(({ method }) => method)).toContain("workspace/didChangeWatchedFiles");
  const count = async () =>
    (await ask("references", main, "book.l|gd", { context: { includeDeclaration: true } })).length;
  expect(await count()).toBe(3);
  writeFileSync(join(root, "more.dur"), 'import "./my model é.dur" as m\noutput m.lgd\n');
  await tell("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf("more.dur"), type: 1 }] });
  expect(await count()).toBe(4);
});

test("a change on disk is noticed where the editor watches nothing", async () => {
  const { main, root, diagnostics } = await start({});
  await diagnostics(main, 0);
  rmSync(join(root, "my model é.dur"));
  await diagnostics(main, 1);
  writeFileSync(join(root, "my model é.dur"), MODEL);
  await diagnostics(main, 0);
});

test("two spellings of a Windows drive are one folder, and each document keeps its own", async () => {
  const { ask, open, diagnostics } = await editorOn(LSP);
  const model = await open("file:///c%3A/Stress%20tests/my%20model%20%C3%A9.dur", MODEL);
  const main = await open("file:///C:/Stress%20tests/main.dur", MAIN);
  await diagnostics(main, 0);
  expect((await ask("definition", main, "book.l|gd")).uri).toBe(model);
});

test.each([
  ["file:///c:/My%20files/a%23b.dur", "c:/My files/a#b.dur"],
  ["file://server/share/a.dur", "//server/share/a.dur"],
  ["file:///home/%C3%A9%20100%25/a.dur", "/home/é 100%/a.dur"],
])("%s is %s", (uri, path) => expect([pathOfUri(uri), uriOfPath(path)]).toEqual([path, uri]));

test("it ends with status 0 after a shutdown, and ends too if the editor goes", async () => {
  const [polite, gone] = await Promise.all([start(), editorOn([CLI, "lsp", `--clientProcessId=${process.pid}`])]);
  await polite.connection.sendRequest("shutdown");
  await polite.connection.sendNotification("exit");
  gone.child.stdin.end();
  expect([await polite.ended, await gone.ended]).toEqual([0, 1]);
});
