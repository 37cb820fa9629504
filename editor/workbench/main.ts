// The workbench's page: connects to the folder, and puts the parts together.

import { CHART_STYLES } from "../../report/charts/index.js";
import { languageConfiguration, monarchLanguage } from "../highlighting.js";
import { connect } from "../server/client.js";
import { div, element, fill, icon, iconButton, keepClicks } from "./dom.js";
import { isProgram, nameOf } from "./files/kinds.js";
import { Memory } from "./files/memory.js";
import { Project } from "./files/project.js";
import { markProblems } from "./language/markers.js";
import { helpNavigation } from "./language/navigation.js";
import { startService, type Service } from "./language/service.js";
import { showValuesOnHover } from "./language/values.js";
import { helpWriting } from "./language/writing.js";
import { languages } from "./monaco.js";
import { startWorker } from "./remote.js";
import { ResultsPanel } from "./results/panel.js";
import { Session } from "./results/session.js";
import { Sliders } from "./results/sliders.js";
import { messageOf } from "./signal.js";
import { tell } from "./views/dialogs.js";
import { newFile } from "./views/new-file.js";
import { outline } from "./views/outline.js";
import { splitter } from "./views/splitter.js";
import { Stage } from "./views/stage.js";
import { statusLine } from "./views/status.js";
import { Tabs } from "./views/tabs.js";
import { topBar } from "./views/top-bar.js";
import { fileTree } from "./views/tree.js";
import { Runner } from "./workers/runner.js";

function setUpMonaco(): void {
  Object.assign(globalThis, { MonacoEnvironment: { getWorker: () => startWorker("monaco") } });
  languages.register({ id: "duress", extensions: [".dur"] });
  languages.setMonarchTokensProvider("duress", monarchLanguage);
  languages.setLanguageConfiguration("duress", languageConfiguration);
}

/** A main file if there is one, and the nearest to the top. */
function firstProgram({ files }: Project): string | undefined {
  const rank = (path: string): number => 2 * path.split("/").length - Number(nameOf(path) === "main.dur");
  const programs = files.map(({ path }) => path).filter(isProgram);
  return programs.toSorted((a, b) => rank(a) - rank(b))[0];
}

/** The file in front is the one that runs, unless it is a part of the one that does. */
function followTabs(project: Project, tabs: Tabs, session: Session): void {
  // The program of the last visit, then the files that it read.
  const left = project.memory.get<string[]>("program") ?? [];
  session.finished.on(() => project.memory.set("program", session.files));
  tabs.shown.on((place) => {
    if (!place) return;
    const isOwnProgram = isProgram(place.path) && !project.documents.get(place.path)?.isReadOnly;
    if (!session.program && project.has(left[0]) && (!isOwnProgram || left.includes(place.path)))
      session.choose(left[0]);
    else if (isOwnProgram && !session.uses(place.path)) session.choose(place.path);
  });
}

async function start(): Promise<void> {
  const folder = await connect();
  const { name, key, file } = await folder.describe();
  document.title = `${name} · Duress`;
  setUpMonaco();

  const project = new Project(folder, new Memory(key), (path) => service.textOf(path));
  const service: Service = startService(project);
  const tabs = new Tabs(project);
  const top = topBar(name, project, tabs);
  const stage = new Stage(project, tabs);
  const reveal = (path: string, offset: number): void => void stage.reveal(path, offset);
  const sliders = new Sliders(service, project, reveal);
  const session = new Session(project, () => sliders.isEditing);
  const results = new ResultsPanel(
    session,
    sliders,
    new Runner(project, "explanation"),
    (place) => void tabs.open(place),
  );
  followTabs(project, tabs, session);

  // Monaco puts the hover that was registered last on top.
  showValuesOnHover(service, project, () => session.program);
  helpWriting(service, project, tell);
  helpNavigation(service, project, tell);
  markProblems(service, project, stage.editor);

  const side = div(
    "side",
    element(
      "header",
      {},
      element("h2", {}, "Files"),
      iconButton("new-file", "New file", () => newFile(project, tabs)),
    ),
    fileTree(project, tabs),
    element("header", { class: "over-outline" }, element("h2", {}, "Outline")),
    outline(service, project, tabs, reveal),
  );
  const middle = element("main", {}, tabs.element, stage.element, statusLine(project, stage, session));
  const [left, right] = [splitter(side, "left", project.memory), splitter(results.element, "right", project.memory)];
  await project.start();
  fill(document.querySelector("#page")!, top, div("panes", side, left, middle, right, results.element));
  await tabs.restore(file, firstProgram(project));
}

document.head.append(element("style", {}, CHART_STYLES));
keepClicks();
addEventListener("unhandledrejection", ({ reason }) => {
  // Monaco gives up a request by rejecting it.
  if (reason?.name !== "Canceled") tell(messageOf(reason));
});
start().catch((failure: unknown) => {
  const text = [element("h2", {}, "The workbench could not start"), element("p", {}, messageOf(failure))];
  fill(document.querySelector("#page")!, div("empty", icon("warning"), ...text));
});
