// Underlines the problems of the file in the editor, and offers their fixes.

import type { Problem } from "../../service/protocol.js";
import { isProgram } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import { pathOf, rangeIn } from "../files/text-document.js";
import { editor, languages, MarkerSeverity, Range } from "../monaco.js";
import { afterPause } from "../signal.js";
import { workspaceEdit } from "./navigation.js";
import type { Service } from "./service.js";

const QUICK_MILLISECONDS = 120;
const THOROUGH_MILLISECONDS = 700;

async function markerOf(project: Project, model: editor.ITextModel, problem: Problem): Promise<editor.IMarkerData> {
  const { severity, code, message, related } = problem;
  const documents = await Promise.all(related.map(({ path }) => project.load(path)));
  return {
    ...rangeIn(model, problem),
    severity: severity === "error" ? MarkerSeverity.Error : MarkerSeverity.Warning,
    code,
    message,
    relatedInformation: documents.flatMap((other, at) =>
      other ? { resource: other.model.uri, message: related[at].message, ...rangeIn(other.model, related[at]) } : [],
    ),
  };
}

export function markProblems(service: Service, project: Project, view: editor.ICodeEditor): void {
  let changes = 0;
  let marked: { readonly changes: number; readonly problems: readonly Problem[] } | undefined;

  async function mark(thorough: boolean): Promise<void> {
    const [model, asked] = [view.getModel(), changes];
    if (!model || !isProgram(pathOf(model.uri))) return;
    const problems = await service.problems(pathOf(model.uri), thorough);
    if (asked !== changes) return;
    const markers = await Promise.all(problems.map((problem) => markerOf(project, model, problem)));
    if (asked !== changes) return;
    marked = { changes, problems };
    editor.setModelMarkers(model, "duress", markers);
  }

  const checks = [
    afterPause(QUICK_MILLISECONDS, () => mark(false)),
    afterPause(THOROUGH_MILLISECONDS, () => mark(true)),
  ];
  function changed(): void {
    changes++;
    for (const check of checks) check();
  }
  project.edited.on(changed);
  project.changedOnDisk.on(changed);
  view.onDidChangeModel(changed);

  languages.registerCodeActionProvider("duress", {
    async provideCodeActions(model, range) {
      const isCurrent = marked?.changes === changes && model === view.getModel();
      const problems = isCurrent ? marked!.problems : await service.problems(pathOf(model.uri));
      const fixes = problems.flatMap((problem) =>
        Range.areIntersectingOrTouching(rangeIn(model, problem), range) ? problem.fixes : [],
      );
      const actions = fixes.map(async ({ title, edits }, at) => ({
        title,
        kind: "quickfix",
        isPreferred: at === 0,
        edit: await workspaceEdit(project, edits),
      }));
      return { actions: await Promise.all(actions), dispose() {} };
    },
  });
}
