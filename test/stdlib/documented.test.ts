// Holds every module of the library to its documentation: each function and model has a comment and an example that
// uses it and passes, and the reference pages say what the source says. `-t MODULE` picks one module.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DuressError, renderDiagnostics } from "../../api/node.js";
import { documentFile, programOf } from "../../grammar/documentation.js";
import { parse } from "../../grammar/parse.js";
import { libraryPages, PAGES_FOLDER } from "../../scripts/library-pages.js";
import { STANDARD_LIBRARY } from "../../stdlib/index.js";
import { ROOT, runWith } from "../support.js";

const treeOf = (text) => parse({ path: "main.dur", text }).file;

function mentions(node, module, name) {
  if (typeof node !== "object" || node === null) return false;
  if (node.kind === "member" && node.owner.name === module && node.member.text === name) return true;
  return Object.entries(node).some(([key, part]) => key !== "span" && mentions(part, module, name));
}

async function faultsOfExample(program) {
  try {
    const { checks, warnings } = await runWith(program);
    return [
      ...(checks.length === 0 ? ["its example has no check"] : []),
      ...checks.filter(({ passed }) => !passed).map(({ name, scenario }) => `"${name}" fails in ${scenario}`),
      ...(warnings.length > 0 ? [renderDiagnostics(warnings)] : []),
    ];
  } catch (failure) {
    return [failure instanceof DuressError ? renderDiagnostics(failure.diagnostics) : failure.stack];
  }
}

async function faultsOf(path, { kind, name, text, examples }) {
  const programs = examples.map((example) => programOf(example, path));
  const faults = text === "" && kind !== "value" && kind !== "param" && kind !== "dim" ? ["it has no comment"] : [];
  if (kind === "fn" || kind === "model") {
    const isUsed = programs.some((program) => mentions(treeOf(program).statements, path.slice("std/".length), name));
    if (!isUsed) faults.push("it has no example that uses it");
  }
  for (const program of programs) faults.push(...(await faultsOfExample(program)));
  return faults.map((fault) => `${kind} ${name}: ${fault}`);
}

test.each([...STANDARD_LIBRARY.keys()])("%s", async (path) => {
  const { file, diagnostics } = parse({ path, text: STANDARD_LIBRARY.get(path) });
  if (diagnostics.length > 0) expect.fail(renderDiagnostics(diagnostics));
  const module = documentFile(file);
  const faults = await faultsOf(path, { kind: "module", name: path, ...module });
  for (const declaration of module.declarations) faults.push(...(await faultsOf(path, declaration)));
  if (faults.length > 0) expect.fail(faults.join("\n"));
  expect(module.declarations).not.toEqual([]);
});

test.each([
  ["fn capital(x) = x", ["it has no comment", "it has no example that uses it"]],
  ["# Text.\nmodel capital(x) { y = x }", ["it has no example that uses it"]],
  ["# Text.\n# Example: 1 < 2\nfn capital(x) = x", ["it has no example that uses it"]],
  ['# Text.\n# Example: basel.capital("bank", 1%, 45%) < 0\nfn capital(x) = x', ['"the example" fails in baseline']],
  [
    '# Text.\n# Example:\n#   output k = basel.capital("bank", 1%, 45%)\nfn capital(x) = x',
    ["its example has no check"],
  ],
])("poor documentation is caught (%#)", async (source, expected) => {
  const [declaration] = documentFile(treeOf(source)).declarations;
  expect(await faultsOf("std/basel", declaration)).toEqual(
    expected.map((fault) => `${declaration.kind} capital: ${fault}`),
  );
});

test("a file's comments, signatures and members are read from its tree", () => {
  const source = `# The module.

# A book.
# Example:
#   b = m.book(1)
#   check "grows": b.stock > 0
# Example: 1 < 2
model book(inflow,
  opening = 2 * (1 + 1)) {
  init stock = opening
  # What is held.
  log(stock) = log(stock[t-1] + inflow)
  solve for root in 0..9 { root ^ 2 == stock }
}`;
  expect(documentFile(treeOf(source))).toMatchObject({
    text: "The module.",
    declarations: [
      {
        signature: "model book(inflow, opening = 2 * (1 + 1))",
        text: "A book.",
        examples: [
          { kind: "program", code: 'b = m.book(1)\ncheck "grows": b.stock > 0' },
          { kind: "condition", code: "1 < 2" },
        ],
        members: [{ name: "stock", text: "What is held." }, { name: "root" }],
      },
    ],
  });
  expect(documentFile(treeOf("# Of x alone.\nx = 1\n")).text).toBe("");
});

test("the reference pages are up to date", async () => {
  const pages = await libraryPages(ROOT);
  const stale = [...pages.keys()].filter(
    (path) => !existsSync(ROOT + path) || readFileSync(ROOT + path, "utf8").replaceAll("\r", "") !== pages.get(path),
  );
  const spare = readdirSync(ROOT + PAGES_FOLDER).filter((name) => !pages.has(`${PAGES_FOLDER}/${name}`));
  expect([...stale, ...spare], "run `npm run docs`").toEqual([]);
});
