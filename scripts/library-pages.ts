// The standard library's reference, as Markdown made from its source: a page for each module, and the list of them.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { DuressError } from "../diagnostics/diagnostic.js";
import {
  markdownOf,
  documentFile,
  type Declaration,
  type Example,
  type FileDocumentation,
} from "../grammar/documentation.js";
import { parse } from "../grammar/parse.js";

export const PAGES_FOLDER = "docs/library";
const INTRODUCTION = "docs/standard-library.md";
/** The introduction is written by hand down to this line. */
const LIST_MARK = "<!-- `npm run docs` writes the rest of this page. -->";
const CODE_WIDTH = 100;

const SECTIONS: readonly (readonly [string, Declaration["kind"]])[] = [
  ["Units", "unit"],
  ["Dimensions", "dim"],
  ["Parameters", "param"],
  ["Values", "value"],
  ["Functions", "fn"],
  ["Models", "model"],
  ["Shocks", "shock"],
];

const fenced = (code: string): string => `\`\`\`\n${code}\n\`\`\``;
const oneLine = (text: string): string => text.replace(/\s+/g, " ");

function table(headers: string[], rows: string[][]): string {
  return [headers, headers.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => oneLine(cell).replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

/** The first sentence, or what comes before a formula that it introduces. */
function summaryOf(text: string): string {
  const opening = oneLine(text.split(/\n\n|:\n(?= {2}|- )/)[0]);
  return opening.split(/(?<!\bet al|\b[A-Z]|\beqs?)\.(?: (?=[A-Z`"])|$)|:$/)[0];
}

const examplesOf = (examples: readonly Example[]): string[] =>
  examples.flatMap(({ code }) => ["Example:", fenced(code)]);

/** Members without a comment are working steps, and are only named. */
function membersOf(members: readonly Declaration[]): string[] {
  const rows = members.filter(({ text }) => text).map(({ name, text }) => [`\`${name}\``, text]);
  const rest = members.filter(({ text }) => !text).map(({ name }) => `\`${name}\``);
  return [
    ...(rows.length > 0 ? [table(["Member", "Is"], rows)] : []),
    ...(rest.length > 0 ? [`${rows.length > 0 ? "Other members" : "Members"}: ${rest.join(", ")}.`] : []),
  ];
}

/** Breaks a list of parameters that is too long for a line. */
function signatureOf({ kind, name, signature, parameters }: Declaration): string {
  if (parameters.length === 0 || signature.length <= CODE_WIDTH) return signature;
  const lines = [" "];
  for (const parameter of parameters) {
    if (`${lines.at(-1)} ${parameter},`.length > CODE_WIDTH) lines.push(" ");
    lines[lines.length - 1] += ` ${parameter},`;
  }
  return `${kind} ${name}(\n${lines.join("\n").slice(0, -1)}\n)`;
}

function entryOf(declaration: Declaration): string[] {
  const { name, text, members, examples } = declaration;
  const signature = fenced(signatureOf(declaration));
  return [`### \`${name}\``, signature, markdownOf(text), ...membersOf(members), ...examplesOf(examples)];
}

function pageOf(module: string, { text, examples, declarations }: FileDocumentation): string {
  const contents = declarations
    .filter(({ kind }) => kind === "fn" || kind === "model" || kind === "shock")
    .map((one) => [`[\`${one.name}\`](#${one.name.toLowerCase()})`, summaryOf(one.text)]);
  const sections = SECTIONS.flatMap(([title, wanted]) => {
    const entries = declarations.filter(({ kind }) => kind === wanted);
    return entries.length > 0 ? [`## ${title}`, ...entries.flatMap(entryOf)] : [];
  });
  return [
    `<!-- \`npm run docs\` writes this page from stdlib/${module}.dur. -->`,
    `# \`std/${module}\``,
    markdownOf(text),
    ...examplesOf(examples),
    `Part of the [standard library](../standard-library.md). Source: [${module}.dur](../../stdlib/${module}.dur).`,
    ...(contents.length > 0 ? ["## Contents", table(["Name", "Summary"], contents)] : []),
    ...sections,
  ].join("\n\n");
}

function readModule(root: string, module: string): FileDocumentation {
  const path = `stdlib/${module}.dur`;
  const { file, diagnostics } = parse({ path, text: readFileSync(join(root, path), "utf8") });
  if (diagnostics.length > 0) throw new Error(`${path} does not parse`, { cause: new DuressError(diagnostics[0]) });
  return documentFile(file);
}

/** The text that each page should have, by its path from `root`. */
export async function libraryPages(root: string): Promise<Map<string, string>> {
  const modules = readdirSync(join(root, "stdlib"))
    .filter((name) => name.endsWith(".dur"))
    .map((name) => name.slice(0, -".dur".length))
    .toSorted()
    .map((name) => ({ name, documentation: readModule(root, name) }));
  const list = table(
    ["Module", "For"],
    modules.map(({ name, documentation }) => [`[\`std/${name}\`](library/${name}.md)`, summaryOf(documentation.text)]),
  );
  const [introduction] = readFileSync(join(root, INTRODUCTION), "utf8").split(LIST_MARK);
  const drafts = [
    [INTRODUCTION, `${introduction}\n${LIST_MARK}\n\n## Modules\n\n${list}`],
    ...modules.map(({ name, documentation }) => [`${PAGES_FOLDER}/${name}.md`, pageOf(name, documentation)]),
  ];
  const options = { ...(await resolveConfig(join(root, INTRODUCTION))), parser: "markdown" };
  const pages = new Map<string, string>();
  for (const [path, draft] of drafts) pages.set(path, await format(draft, options));
  return pages;
}
