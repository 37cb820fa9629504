// The top of the page: the folder's name, and what acts on all its files.

import { button, element, icon, span } from "../dom.js";
import type { Project } from "../files/project.js";
import { showGallery } from "./gallery.js";
import { save, type Tabs } from "./tabs.js";
import { themeButton } from "./theme.js";

export function topBar(name: string, project: Project, tabs: Tabs): HTMLElement {
  const unsaved = () => [...project.documents.values()].filter(({ isUnsaved }) => isUnsaved);
  // A rename edits several files, and saving one alone would leave the folder broken.
  const saveAll = (): Promise<unknown> => Promise.all(unsaved().map((document) => save(document)));
  const saveButton = button({ class: "primary save", title: "Save every edited file (Ctrl+S)", onclick: saveAll });
  function drawSave(): void {
    const { length } = unsaved();
    saveButton.disabled = length === 0;
    saveButton.textContent = length === 0 ? "Saved" : length === 1 ? "Save" : `Save ${length} files`;
  }
  project.stateChanged.on(drawSave);
  project.loaded.on(drawSave);
  project.dropped.on(drawSave);
  drawSave();
  addEventListener("keydown", (event) => {
    if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    void saveAll();
  });

  const offline = element(
    "span",
    { class: "badge bad offline", role: "alert", hidden: true },
    "The server has stopped. Run duress edit again; this browser keeps your unsaved text.",
  );
  project.connection.on((connected) => (offline.hidden = connected));

  return element(
    "header",
    { class: "top" },
    element("img", { src: "icon.svg", alt: "", width: 22, height: 22 }),
    element("h1", {}, "Duress"),
    span("folder", name),
    offline,
    button({ onclick: () => showGallery(project, tabs) }, icon("library"), "Examples"),
    saveButton,
    themeButton(project.memory),
  );
}
