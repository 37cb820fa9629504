// The examples, each of which can be copied into the folder to start from.

import { button, div, element, icon, iconButton, span } from "../dom.js";
import type { Project } from "../files/project.js";
import { messageOf } from "../signal.js";
import { openDialog } from "./dialogs.js";
import type { Tabs } from "./tabs.js";

export async function showGallery(project: Project, tabs: Tabs): Promise<void> {
  const refusal = element("p", { class: "refusal", role: "alert" });
  async function add(name: string): Promise<void> {
    try {
      const path = await project.folder.addExample(name);
      await project.notice([path]);
      dialog.close();
      await tabs.open({ path });
    } catch (failure) {
      refusal.textContent = messageOf(failure);
    }
  }
  const cards = (await project.folder.examples()).map(({ name, title, summary }) =>
    button(
      { class: "example", onclick: () => add(name) },
      span("title", title),
      span("summary", summary),
      span("folder", icon("folder"), name),
    ),
  );
  const dialog = openDialog(
    "gallery",
    "Start from an example",
    iconButton("close", "Close", () => dialog.close()),
    element("p", {}, "The example is copied into your folder with its data. No file of yours is overwritten."),
    refusal,
    div("examples", ...cards),
  );
}
