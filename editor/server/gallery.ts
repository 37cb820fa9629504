// The examples as a gallery: each folder with a main.dur, described by its README.

import { resolvePath } from "../../compiler/paths.js";
import { tokenize } from "../../grammar/lexer.js";
import { TextLiteral } from "../../grammar/tokens.js";
import type { Disk } from "./disk.js";
import type { GalleryEntry } from "./wire.js";

const exampleOf = (path: string): string => path.split("/")[0];

const plain = (markdown: string): string =>
  markdown
    .replace(/\s+/g, " ")
    .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
    .replace(/(?<!\w)(_|\*\*?)(\S.*?)\1(?!\w)/g, "$2")
    .replaceAll("`", "")
    .trim();

export async function galleryOf(examples: Disk): Promise<GalleryEntry[]> {
  const paths = (await examples.list()).files.map(({ path }) => path);
  const textOf = async (path: string): Promise<string> => new TextDecoder().decode((await examples.read(path))?.bytes);

  // Any text may be a path: a data file can be named by a parameter.
  const uses = new Map<string, Set<string>>(paths.map((path) => [exampleOf(path), new Set()]));
  for (const path of paths.filter((one) => one.endsWith(".dur"))) {
    for (const { tokenType, image } of tokenize(await textOf(path)).tokens) {
      if (tokenType === TextLiteral) uses.get(exampleOf(path))!.add(exampleOf(resolvePath(path, image.slice(1, -1))));
    }
  }

  const names = [...uses.keys()].filter((name) => paths.includes(`${name}/main.dur`));
  return Promise.all(
    names.map(async (name) => {
      const needed = new Set([name]);
      for (const one of needed) for (const other of uses.get(one) ?? []) needed.add(other);
      const paragraphs = (await textOf(`${name}/README.md`)).split(/\r?\n\s*\n/);
      return {
        name,
        title: plain(/^# (.*)/.exec(paragraphs[0])?.[1] ?? name),
        summary: plain(paragraphs.find((paragraph) => !/^(#|```)/.test(paragraph)) ?? ""),
        files: paths.filter((path) => needed.has(exampleOf(path))),
      };
    }),
  );
}
