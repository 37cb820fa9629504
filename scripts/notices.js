// The licences of the packages whose code is in the bundles, which must travel with that code.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readJson, ROOT } from "./project.js";

/** @param {string} folder */
function licenceIn(folder) {
  const names = readdirSync(folder);
  const read = (name) => readFileSync(join(folder, name), "utf8").trim();
  const files = names.filter((name) => /^(licen[cs]e|(third-?party-?)?notice|copying)/i.test(name));
  if (files.length > 0) return files.map(read).join("\n\n");
  // A few packages have their licence only at the end of their README.
  const readme = names.find((name) => /^readme/i.test(name));
  const text = readme && /^(?:#+ *)?licen[cs]e\b[^]*Copyright[^]*/im.exec(read(readme))?.[0];
  if (!text) throw new Error(`${folder} is bundled, but has no licence text`);
  return text;
}

/** @param {string[]} inputs the bundled files, by their paths from the checkout */
export function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].toSorted().map((folder) => {
    const { name, version, license } = readJson(join(ROOT, folder, "package.json"));
    return `${"=".repeat(80)}\n${name} ${version} (${license})\n\n${licenceIn(join(ROOT, folder))}\n`;
  });
  return ["Duress is distributed with code from these packages.\n", ...notices].join("\n");
}
