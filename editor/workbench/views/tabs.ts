// The open files, and which of them is in front.

import { button, div, element, fill, icon, iconButton, span } from "../dom.js";
import { folderOf, iconOf, isData, nameOf } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import type { TextDocument } from "../files/text-document.js";
import { messageOf, Signal } from "../signal.js";
import type { Place } from "../workers/protocol.js";
import { ask, tell } from "./dialogs.js";

export async function save(document: TextDocument, overwrite = false): Promise<void> {
  try {
    await document.save(overwrite);
    if (document.conflict) tell(`${document.path} was not saved, because it has changed on disk.`);
  } catch (failure) {
    tell(`${document.path} was not saved: ${messageOf(failure)}`);
  }
}

export class Tabs {
  readonly element = element("nav", { class: "tabs", "aria-label": "Open files" });
  active?: string;
  /** A file came to the front, perhaps at a line. */
  readonly shown = new Signal<Place | undefined>();
  private paths: string[] = [];
  private requests = 0;
  private drawn = "";

  constructor(private readonly project: Project) {
    this.element.addEventListener("wheel", ({ deltaY }) => this.element.scrollBy(deltaY, 0), { passive: true });
    // A rename or a slider may edit a file that has no tab.
    project.stateChanged.on(({ path, isUnsaved }) => {
      if (isUnsaved && !this.paths.includes(path)) this.paths.push(path);
      this.draw();
    });
    project.dropped.on((path) => this.remove(path));
    project.changedOnDisk.on((paths) => {
      for (const path of paths) if (!project.has(path) && !project.documents.has(path)) this.remove(path);
    });
  }

  /** Brings back the tabs of the last visit, and one for each unsaved text. `usual` opens if nothing else does. */
  async restore(asked: string | undefined, usual: string | undefined): Promise<void> {
    const { memory } = this.project;
    const left = memory.get<{ paths: string[]; active?: string }>("tabs");
    const drafts = memory.draftPaths();
    const paths = [...new Set([...(left?.paths ?? []), ...drafts])];
    await Promise.allSettled(paths.map((path) => (!isData(path) || drafts.includes(path)) && this.project.load(path)));
    this.paths = paths.filter((path) => this.project.has(path) || this.project.documents.has(path));
    const isReload = (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming)?.type === "reload";
    const path =
      (isReload ? undefined : asked) ?? this.paths.find((one) => one === left?.active) ?? this.paths[0] ?? usual;
    if (path) await this.open({ path });
    else this.show(undefined);
  }

  async open(place: Place): Promise<void> {
    const request = ++this.requests;
    const { path } = place;
    const document = isData(path) && !place.line ? this.project.documents.get(path) : await this.project.load(path);
    if (!document && !this.project.has(path)) return tell(`There is no file ${path}.`);
    if (!this.paths.includes(path)) this.paths.push(path);
    if (request === this.requests) this.show(place);
    else this.draw();
  }

  private async close(path: string): Promise<void> {
    const document = this.project.documents.get(path);
    if (document?.isUnsaved) {
      const answer = await ask(`Save ${nameOf(path)}?`, "It has edits that are not on disk.", ["Discard", "Save"]);
      if (answer) await (answer === "Save" ? save(document) : document.revert());
      if (this.project.documents.get(path)?.isUnsaved) return;
    }
    this.remove(path);
  }

  private remove(path: string): void {
    const at = this.paths.indexOf(path);
    if (at < 0) return;
    this.paths.splice(at, 1);
    const next = this.paths[at] ?? this.paths.at(-1);
    if (path === this.active) this.show(next ? { path: next } : undefined);
    else this.draw();
  }

  private show(place: Place | undefined): void {
    this.active = place?.path;
    this.draw();
    this.element.querySelector(".active")?.scrollIntoView({ inline: "nearest", block: "nearest" });
    this.shown.emit(place);
  }

  private draw(): void {
    const { paths, active } = this;
    const unsaved = paths.map((path) => this.project.documents.get(path)?.isUnsaved ?? false);
    const state = JSON.stringify([paths, active, unsaved]);
    if (state === this.drawn) return;
    this.drawn = state;
    this.project.memory.set("tabs", { paths, active });
    fill(this.element, ...paths.map((path, at) => this.tab(path, unsaved[at])));
  }

  private tab(path: string, isUnsaved: boolean): HTMLElement {
    const isLibrary = this.project.documents.get(path)?.isReadOnly;
    const hasNamesake = this.paths.some((other) => other !== path && nameOf(other) === nameOf(path));
    const label = button(
      {
        title: path,
        "data-key": path,
        "aria-current": path === this.active && "page",
        onclick: () => this.open({ path }),
        onauxclick: (event: MouseEvent) => event.button === 1 && this.close(path),
      },
      icon(isLibrary ? "lock" : iconOf(path)),
      nameOf(path),
      (hasNamesake || isLibrary) && span("where", nameOf(folderOf(path).slice(0, -1))),
    );
    const close = iconButton("close", `Close ${nameOf(path)}${isUnsaved ? " (unsaved)" : ""}`, () => this.close(path));
    return div(`tab${path === this.active ? " active" : ""}${isUnsaved ? " unsaved" : ""}`, label, close);
  }
}
