// The folder's files as a tree.

import { button, element, fill, icon, span } from "../dom.js";
import { iconOf, isProgram } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import type { Tabs } from "./tabs.js";

const byName = new Intl.Collator("en", { numeric: true }).compare;
const rankOf = (name: string): number => (name.endsWith("/") ? 0 : isProgram(name) ? 1 : 2);

export function fileTree(project: Project, tabs: Tabs): HTMLElement {
  const tree = element("nav", { class: "rows tree", "aria-label": "Files" });
  const expanded = new Set<string>();

  /** A folder's name ends in a slash. */
  function rowsIn(folder: string, paths: readonly string[], depth: number): HTMLElement[] {
    const names = new Set(paths.map((path) => /^[^/]*\/?/.exec(path.slice(folder.length))![0]));
    return [...names]
      .toSorted((a, b) => rankOf(a) - rankOf(b) || byName(a, b))
      .flatMap((name) => {
        const path = folder + name;
        const common = { class: "row", style: `--depth: ${depth}`, title: path, "data-key": path };
        if (!name.endsWith("/")) {
          const attributes = { "aria-current": path === tabs.active && "page", onclick: () => tabs.open({ path }) };
          return button({ ...common, ...attributes }, icon(iconOf(path)), span("", name));
        }
        const isOpen = expanded.has(path);
        const row = button(
          { ...common, "aria-expanded": String(isOpen), onclick: () => toggle(path) },
          icon(isOpen ? "chevron-down" : "chevron-right"),
          span("", name.slice(0, -1)),
        );
        const inside = isOpen ? paths.filter((other) => other.startsWith(path)) : [];
        return [row, ...rowsIn(path, inside, depth + 1)];
      });
  }

  function toggle(folder: string): void {
    if (!expanded.delete(folder)) expanded.add(folder);
    draw();
  }

  function draw(): void {
    const paths = project.files.map(({ path }) => path);
    fill(tree, ...(paths.length > 0 ? rowsIn("", paths, 0) : [span("note", "No files yet.")]));
  }

  project.changedOnDisk.on(draw);
  tabs.shown.on((place) => {
    for (const { index } of place?.path.matchAll(/\//g) ?? []) expanded.add(place!.path.slice(0, index + 1));
    draw();
    tree.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  });
  return tree;
}
