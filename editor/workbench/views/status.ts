// The line beneath the editor: problems, the cursor's place and how the file is stored.

import { counted } from "../../../diagnostics/wording.js";
import { button, element, fill, icon, span } from "../dom.js";
import { usualEnding } from "../files/encoding.js";
import { isProgram } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import { editor, MarkerSeverity } from "../monaco.js";
import type { Session } from "../results/session.js";
import type { Stage } from "./stage.js";

const ENDINGS: Readonly<Record<string, string>> = { "\n": "LF", "\r\n": "CRLF", "\r": "CR" };

export function statusLine(project: Project, stage: Stage, session: Session): HTMLElement {
  const line = element("footer", { class: "status" });
  const place = span("place");

  function act(action: string): void {
    stage.editor.focus();
    stage.editor.trigger("status", action, undefined);
  }

  function drawPlace(): void {
    const position = stage.editor.getPosition();
    place.textContent = position && `Line ${position.lineNumber}, column ${position.column}`;
  }

  function draw(): void {
    const { document } = stage;
    line.hidden = !document;
    if (!document) return;
    const { path, file, model, isReadOnly } = document;
    const markers = editor.getModelMarkers({ resource: model.uri });
    const errors = markers.filter(({ severity }) => severity === MarkerSeverity.Error).length;
    const warnings = markers.length - errors;
    const problems = [errors && counted(errors, "error"), warnings && counted(warnings, "warning")].filter(Boolean);
    const isOwnProgram = isProgram(path) && !isReadOnly;
    drawPlace();
    fill(
      line,
      isOwnProgram &&
        button(
          {
            class: errors ? "bad" : warnings ? "warn" : "",
            title: "Go to the next problem (F8)",
            onclick: () => act("editor.action.marker.next"),
          },
          icon(errors ? "error" : warnings ? "warning" : "check"),
          problems.join(", ") || "No problems",
        ),
      isReadOnly && span("", "Standard library, read-only"),
      isOwnProgram &&
        path !== session.program &&
        button({ onclick: () => session.choose(path) }, icon("play"), "Run this file"),
      place,
      span("", file.encoding.toUpperCase() + (file.marked ? " with BOM" : "")),
      span("", ENDINGS[usualEnding(file)]),
      isOwnProgram && button({ title: "Shift+Alt+F", onclick: () => act("editor.action.formatDocument") }, "Format"),
    );
  }

  stage.editor.onDidChangeCursorPosition(drawPlace);
  stage.editor.onDidChangeModel(draw);
  editor.onDidChangeMarkers(draw);
  session.finished.on(draw);
  project.changedOnDisk.on(draw);
  draw();
  return line;
}
