// Starts the language service in its worker, and keeps it told of every document.

import type { LanguageService } from "../../service/protocol.js";
import { isProgram } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import type { TextDocument } from "../files/text-document.js";
import { link, startWorker, type Remote } from "../remote.js";
import { filesOf } from "../workers/runner.js";

export type Service = Remote<LanguageService>;

/** Call it before anything else listens to the project, so that no question overtakes the text it is about. */
export function startService(project: Project): Service {
  const service = link<LanguageService>(startWorker("service"), filesOf(project));
  function tell({ path, model, isReadOnly }: TextDocument): void {
    if (!isProgram(path)) void service.refresh(path);
    else if (!isReadOnly) void service.setText(path, model.getValue());
  }
  project.loaded.on(tell);
  project.edited.on(tell);
  project.dropped.on((path) => service.close(path));
  project.changedOnDisk.on((paths) => paths.forEach((path) => service.refresh(path)));
  return service;
}
