// A data file as a table.

import { button, choice, div, element, fill, icon, span, type Child } from "../dom.js";
import type { Project } from "../files/project.js";
import { table } from "../results/tables.js";
import { messageOf } from "../signal.js";
import type { Preview } from "../workers/protocol.js";
import { Runner } from "../workers/runner.js";

function tableOf({ headers, types, rows }: Preview): HTMLElement {
  const classes = headers.map((_, at) => (types?.[at] === "number" || types?.[at] === "percent") && "number");
  const header = headers.map((name, at) =>
    element("th", { class: classes[at] }, name, types && div("type", types[at])),
  );
  const body = rows.map((row) =>
    element("tr", {}, ...row.map((cell, at) => element("td", { class: classes[at] }, cell))),
  );
  return table(header, body);
}

export class DataPreview {
  readonly element = div("preview");
  private readonly runner: Runner;
  private shown?: { readonly path: string; readonly sheet?: string };

  constructor(
    project: Project,
    private readonly editAsText: (path: string) => unknown,
  ) {
    this.runner = new Runner(project, "preview");
    project.changedOnDisk.on((paths) => {
      if (this.shown && paths.includes(this.shown.path)) void this.show(this.shown.path, this.shown.sheet);
    });
  }

  hide(): void {
    this.runner.cancel();
    this.shown = undefined;
  }

  async show(path: string, sheet?: string): Promise<void> {
    if (this.shown?.path !== path) fill(this.element, div("empty", element("p", {}, "Reading…")));
    this.shown = { path, sheet };
    const asText =
      /\.(csv|tsv|dat)$/i.test(path) && button({ onclick: () => this.editAsText(path) }, icon("edit"), "Edit as text");
    const bar = (facts: string, ...more: Child[]): HTMLElement => div("bar", span("state", facts), ...more, asText);
    try {
      const preview = await this.runner.perform((worker) => worker.preview(path, sheet));
      if (!preview) return;
      const sheets =
        preview.sheets.length > 1 && choice(preview.sheets, preview.sheet!, (name) => this.show(path, name));
      fill(this.element, bar(preview.facts.join(" · "), sheets), tableOf(preview));
    } catch (failure) {
      fill(
        this.element,
        bar(path),
        div("empty", icon("warning"), element("p", {}, `No preview: ${messageOf(failure)}`)),
      );
    }
  }
}
