// What the program in front declares.

import type { OutlineEntry } from "../../service/protocol.js";
import { button, element, icon, span } from "../dom.js";
import { isProgram } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import { SYMBOL_KINDS } from "../language/kinds.js";
import type { Service } from "../language/service.js";
import { afterPause } from "../signal.js";
import type { Tabs } from "./tabs.js";

const PAUSE_MILLISECONDS = 300;

type Row = OutlineEntry & { readonly depth: number };

const flattened = (entries: readonly OutlineEntry[], depth = 0): Row[] =>
  entries.flatMap((entry) => [{ ...entry, depth }, ...flattened(entry.children, depth + 1)]);

const lookOf = ({ name, kind, depth }: Row): string => `${depth} ${kind} ${name}`;

export function outline(
  service: Service,
  project: Project,
  tabs: Tabs,
  reveal: (path: string, offset: number) => void,
): HTMLElement {
  const list = element("nav", { class: "rows outline", "aria-label": "Outline" });
  let rows: Row[] = [];

  function rowElement({ name, kind, depth }: Row): HTMLElement {
    const onclick = (): void => reveal(tabs.active!, rows[Array.from(list.children).indexOf(made)].selection.start);
    const made = button(
      { class: "row", style: `--depth: ${depth}`, title: `${kind} ${name}`, onclick },
      icon(`symbol-${SYMBOL_KINDS[kind].toLowerCase()}`),
      span("", name),
    );
    return made;
  }

  /** Only the rows that differ are replaced, since a model may have thousands. */
  async function draw(): Promise<void> {
    const path = tabs.active;
    const now = path && isProgram(path) ? flattened(await service.outline(path)) : [];
    if (path !== tabs.active) return;
    const [before, after] = [rows.map(lookOf), now.map(lookOf)];
    const shorter = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shorter && before[head] === after[head]) head++;
    while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    const elements = Array.from(list.children);
    for (const old of elements.slice(head, before.length - tail)) old.remove();
    const added = document.createDocumentFragment();
    for (const row of now.slice(head, after.length - tail)) added.append(rowElement(row));
    list.insertBefore(added, elements[before.length - tail] ?? null);
    rows = now;
  }

  tabs.shown.on(draw);
  project.edited.on(afterPause(PAUSE_MILLISECONDS, draw));
  return list;
}
