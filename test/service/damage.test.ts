// No damaged program makes the service reject, and all that it answers lies inside the text.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createService } from "../../editor/service/index.js";
import { reparse } from "../../editor/service/reparse.js";
import { parse } from "../../grammar/parse.js";
import { ROOT } from "../support.js";

const EXAMPLES = join(ROOT, "examples");
const TEXTS = new Map(
  readdirSync(EXAMPLES, { recursive: true })
    .filter((path) => path.endsWith(".dur"))
    .toSorted()
    .map((path) => [path.replaceAll("\\", "/"), readFileSync(join(EXAMPLES, path), "utf8")]),
);
const RUNS = Number(process.env.DURESS_PROPERTY_RUNS ?? 15);

const newService = () =>
  createService({
    read: async (path) => TEXTS.get(path),
    list: async () => [...TEXTS.keys()],
    headers: async () => ["a"],
  });

/** Without the comments, where damage does nothing. */
const piecesOf = (path) =>
  TEXTS.get(path)
    .replace(/^ *#.*\n/gm, "")
    .match(/\w+ *|[^] */g) ?? [""];

const DAMAGES = {
  cut: (pieces, at) => pieces.slice(0, at),
  shortened: (pieces, at, other) => pieces.toSpliced(at, 1 + (other % 6)),
  spliced: (pieces, at, other, donor) => pieces.toSpliced(at, 0, ...donor.slice(other % donor.length).slice(0, 12)),
  swapped: (pieces, at, other) =>
    pieces.with(at, pieces[other % pieces.length]).with(other % pieces.length, pieces[at]),
};

async function askEverything(service, path, text, offsets) {
  service.setText(path, text);
  const expectInside = (ranges) =>
    expect(
      ranges.filter((range) => range && !(range.start >= 0 && range.start <= range.end && range.end <= text.length)),
    ).toEqual([]);
  for (const offset of offsets) {
    const completions = await service.completions(path, offset);
    expectInside(completions.map(({ range }) => range));
    expect(completions.filter(({ range }) => range.start > offset || range.end < offset)).toEqual([]);
    expectInside([await service.hover(path, offset)]);
    await service.signature(path, offset);
    await service.definition(path, offset);
  }
  expectInside((await service.references(path, offsets[0])).filter((location) => location.path === path));
  await service.rename(path, offsets[0], "renamed");
  expectInside(await service.problems(path, true));
  expectInside(await service.outline(path));
  await Promise.all([service.inlayHints(path), service.parameters(path), service.format(path)]);
}

const paths = fc.constantFrom(...TEXTS.keys());
const place = fc.noBias(fc.nat(1e6));

test.each(Object.keys(DAMAGES))("an example that is %s", async (damage) => {
  const service = newService();
  const property = fc.asyncProperty(paths, paths, place, place, place, async (path, donor, first, second, anywhere) => {
    const pieces = piecesOf(path);
    const at = first % pieces.length;
    const text = DAMAGES[damage](pieces, at, second, piecesOf(donor)).join("");
    const wound = Math.min(text.length, pieces.slice(0, at).join("").length);

    await askEverything(service, path, text, [
      anywhere % (text.length + 1),
      wound,
      Math.max(0, wound - 1),
      text.length,
    ]);
    expect((await service.format(path)) === undefined).toBe(parse({ path, text }).diagnostics.length > 0);
    service.close(path);
  });
  await fc.assert(property, { seed: 7 + damage.length + damage.charCodeAt(1), numRuns: RUNS, endOnFailure: true });
});

test("parsing again after edits gives what parsing the whole text gives", () => {
  const shown = (parsed) =>
    JSON.stringify(parsed, (key, part) => (key === "source" ? part === parsed.file.source : part));
  const typed = fc.constantFrom("", ...'\n\n#"()[]{}+=,. x', "x = ", "\n+", "model m() {\n");
  const edits = fc.array(fc.tuple(fc.nat(40), fc.nat(3), typed), { minLength: 4, maxLength: 4 });
  const property = fc.property(paths, place, edits, (path, near, changes) => {
    let text = TEXTS.get(path).replace(/^# .*\n/gm, "");
    let parsed = parse({ path, text });
    const start = near % text.length;
    for (const [further, removed, added] of changes) {
      text = text.slice(0, start + further) + added + text.slice(start + further + removed);
      parsed = reparse(parsed, { path, text });
      expect(shown(parsed)).toBe(shown(parse({ path, text })));
    }
  });
  fc.assert(property, { seed: 7, numRuns: 5 * RUNS, endOnFailure: true });
});

test("any words in any order, at every offset", async () => {
  const words = [
    ..."fn model data portfolio scenario shock estimate solve import output key dim unit param init apply coef".split(
      " ",
    ),
    ...'from with over by in where as extends x x f t sum constructor 1 2026Q1 "a" " ( ( ) [ ] { } . .. , : = == ~ @ # + % é 😀'.split(
      " ",
    ),
    ..."\n\n\n\r",
  ];
  const service = newService();
  const texts = fc.array(fc.tuple(fc.constantFrom(...words), fc.constantFrom(" ", " ", "")), {
    maxLength: 14,
    size: "max",
  });
  const property = fc.asyncProperty(texts, async (parts) => {
    const text = parts.flat().join("");
    await askEverything(
      service,
      "main.dur",
      text,
      Array.from({ length: text.length + 1 }, (_, at) => at),
    );
  });
  await fc.assert(property, { seed: 7, numRuns: 5 * RUNS, endOnFailure: true });
});

test("programs at the compiler's limits, and a file that does not exist", async () => {
  const service = newService();
  const long = `x = ${"(".repeat(15)}1${`${" + x".repeat(900)})`.repeat(15)}`;
  for (const text of [long, `x = ${"(".repeat(5000)}`, `x = a${".a".repeat(2000)}`, 'import "./main.dur"']) {
    await askEverything(service, "main.dur", text, [4, text.length]);
    expect(await service.problems("main.dur")).not.toEqual([]);
  }
  expect(await service.hover("absent.dur", 10)).toBeUndefined();
  expect(await service.completions("absent.dur", 10)).not.toEqual([]);
});

test("every file of the examples is sound, also those that need their importer", async () => {
  const service = newService();
  for (const path of TEXTS.keys()) expect(await service.problems(path), path).toEqual([]);
});
