// Asks for the name of a new file, and makes it.

import { isAbsolute, normalise } from "../../../compiler/paths.js";
import { button, div, element } from "../dom.js";
import { folderOf, nameOf } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import { messageOf } from "../signal.js";
import { openDialog } from "./dialogs.js";
import type { Tabs } from "./tabs.js";

function pathFor(typed: string): string {
  const path = normalise(typed.trim());
  if (path === "" || /[\\/]\s*$/.test(typed)) throw new Error("Give the file a name.");
  if (isAbsolute(path) || path.split("/")[0] === "..") throw new Error("The file must be inside this folder.");
  if (path.startsWith("std/")) throw new Error("The folder std/ is the standard library's.");
  return nameOf(path).includes(".") ? path : `${path}.dur`;
}

export function newFile(project: Project, tabs: Tabs): void {
  const folder = tabs.active && project.has(tabs.active) ? folderOf(tabs.active) : "";
  const input = element("input", {
    value: folder,
    placeholder: "scenario.dur",
    "aria-label": "Name",
    spellcheck: "false",
  });
  const refusal = element("p", { class: "refusal", role: "alert" });
  async function onsubmit(event: Event): Promise<void> {
    event.preventDefault();
    try {
      const path = pathFor(input.value);
      await project.create(path);
      dialog.close();
      await tabs.open({ path });
    } catch (failure) {
      refusal.textContent = messageOf(failure);
    }
  }
  const actions = div(
    "actions",
    button({ onclick: () => dialog.close() }, "Cancel"),
    element("button", { class: "primary" }, "Create"),
  );
  const advice = element("p", {}, "A slash makes a folder. A name without an ending gets .dur.");
  const dialog = openDialog("question", "New file", element("form", { onsubmit }, advice, input, refusal, actions));
  input.setSelectionRange(folder.length, folder.length);
}
