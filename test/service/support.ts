// A language service over files in memory. In a text, `|` marks the cursor.

import { applyEdits } from "../../editor/service/edits.js";
import { createService } from "../../editor/service/index.js";

/** `files` is the text of main.dur, or texts by path. The cursor's file is `path`, or else main.dur. */
export function open(files) {
  const texts = typeof files === "string" ? { "main.dur": files } : { ...files };
  const path = Object.keys(texts).find((name) => name.endsWith(".dur") && texts[name].includes("|")) ?? "main.dur";
  const offset = texts[path].indexOf("|");
  texts[path] = texts[path].replace("|", "");
  const service = createService({
    read: async (name) => texts[name],
    list: async () => Object.keys(texts),
    headers: async (name) => texts[name]?.split("\n")[0].split(",") ?? [],
  });
  return { service, texts, path, offset, ask: (method, ...more) => service[method](path, offset, ...more) };
}

export function edited(texts, edits) {
  const apply = (path) =>
    applyEdits(
      texts[path],
      edits.filter((edit) => edit.path === path),
    );
  return Object.fromEntries(Object.keys(texts).map((path) => [path, apply(path)]));
}

export const lines = (...all) => `${all.join("\n")}\n`;
