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
  const next = button({ title: "Go to the next problem (F8)", onclick: () => act("editor.action.marker.next") });
  const readOnly = span("", "Standard library, read-only");
  const runThis = button({ onclick: () => session.choose(stage.document!.path) }, icon("play"), "Run this file");
  const [place, encoding, ending] = [span("place"), span(""), span("")];
  const format = button({ title: "Shift+Alt+F", onclick: () => act("editor.action.formatDocument") }, "Format");
  const line = element("footer", { class: "status" }, next, readOnly, runThis, place, encoding, ending, format);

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
    next.className = errors ? "bad" : warnings ? "warn" : "";
    fill(next, icon(errors ? "error" : warnings ? "warning" : "check"), problems.join(", ") || "No problems");
    encoding.textContent = file.encoding.toUpperCase() + (file.marked ? " with BOM" : "");
    ending.textContent = ENDINGS[usualEnding(file)];
    next.hidden = format.hidden = !isOwnProgram;
    readOnly.hidden = !isReadOnly;
    runThis.hidden = !isOwnProgram || path === session.program;
  }

  stage.editor.onDidChangeCursorPosition(drawPlace);
  stage.editor.onDidChangeModel(draw);
  editor.onDidChangeMarkers(draw);
  session.finished.on(draw);
  project.changedOnDisk.on(draw);
  draw();
  return line;
}
