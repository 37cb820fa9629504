// The results beside the code: the state of the run, parameters, messages and outputs.

import { counted } from "../../../diagnostics/wording.js";
import type { Question } from "../../../runtime/explain/answers.js";
import { button, div, element, fill, icon, iconButton, span } from "../dom.js";
import { folderOf, nameOf } from "../files/kinds.js";
import type { DownloadFormat, Place, Results } from "../workers/protocol.js";
import type { Runner } from "../workers/runner.js";
import { Comparison } from "./comparison.js";
import { Explanation } from "./explanation.js";
import { messageElement } from "./messages.js";
import { Outputs } from "./outputs.js";
import type { Session } from "./session.js";
import type { Sliders } from "./sliders.js";

const DOWNLOADS = { xlsx: "Excel", csv: "CSV" } as const;

function timing({ seconds, paths }: Results): string {
  const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  return paths ? `${counted(paths, "path")} in ${time}` : `Ran in ${time}`;
}

const programName = (path: string): string =>
  (nameOf(path) === "main.dur" && nameOf(folderOf(path).slice(0, -1))) || nameOf(path).replace(/\.dur$/, "");

export class ResultsPanel {
  private readonly head = element("header", { class: "bar" });
  private readonly bar = div("progress");
  private readonly messages = element("div", { class: "messages", "aria-live": "polite" });
  private readonly hint = div("empty");
  private readonly comparison = new Comparison();
  private readonly scroller = div("sheet");
  private readonly outputs = new Outputs(this.comparison, this.scroller, (question) => this.explain(question));
  readonly element = element("aside", { class: "results", "aria-label": "Results" });
  private drawn?: Results;

  constructor(
    private readonly session: Session,
    private readonly sliders: Sliders,
    private readonly explainer: Runner,
    private readonly go: (place: Place) => void,
  ) {
    fill(this.scroller, this.hint, this.outputs.element);
    fill(this.element, this.head, this.bar, sliders.element, this.comparison.element, this.messages, this.scroller);
    session.stateChanged.on(() => this.drawHead());
    session.finished.on(() => this.drawOutcome());
    session.progress.on((fraction) => this.bar.style.setProperty("--share", `${100 * fraction}%`));
    this.drawOutcome();
  }

  private drawHead(): void {
    const { state, results, program } = this.session;
    this.element.dataset.state = state;
    this.bar.style.removeProperty("--share");
    const isBusy = state === "running" || state === "waiting";
    const checks = state === "current" && results!.checks.count > 0 && results!.checks;
    const downloads = (["xlsx", "csv"] as const).map((format) =>
      button(
        {
          disabled: state !== "current",
          title: `Download every output as .${format}`,
          onclick: () => this.download(format),
        },
        icon("arrow-down"),
        DOWNLOADS[format],
      ),
    );
    fill(
      this.head,
      element("h2", { title: program }, program ? nameOf(program) : "Results"),
      checks && span(checks.passed ? "badge good" : "badge bad", checks.tally),
      results && state !== "current" && span("badge stale", "Stale"),
      span("state", this.stateText()),
      program &&
        (isBusy
          ? iconButton("debug-stop", "Stop", () => this.session.stop())
          : iconButton("refresh", "Run again", () => this.session.run())),
      ...downloads,
    );
  }

  private stateText(): string {
    const { state, results } = this.session;
    if (state === "current") return timing(results!);
    if (state === "failed") return results ? "From the last run that worked" : "Did not run";
    return { idle: "", waiting: "Running…", running: "Running…", stopped: "Stopped" }[state];
  }

  private drawOutcome(): void {
    const { results, messages, program, state } = this.session;
    this.drawHead();
    void this.sliders.show(program, state === "current");
    fill(this.messages, ...messages.map((message) => messageElement(message, this.go)));
    this.hint.hidden = program !== undefined && results?.outputs.length !== 0;
    const advice = program
      ? ["Nothing to show yet. Add a line such as ", element("code", {}, "output total = 1 + 2")]
      : ["Open a program to see its results here."];
    fill(this.hint, icon("graph-line"), element("p", {}, ...advice));
    if (results && results === this.drawn) return;
    this.drawn = results;
    if (results) this.comparison.offer(results);
    else this.comparison.reset();
    this.outputs.show(results?.outputs ?? []);
  }

  /** A stale number is not that of the program as it stands. */
  private explain(question: Required<Question>): void {
    const { state, program, results } = this.session;
    if (state !== "current") return;
    const scenario = results!.scenarios[this.comparison.names.indexOf(question.scenario)] ?? question.scenario;
    new Explanation(this.explainer, program!, { ...question, scenario }, this.go).show("Derivation");
  }

  private async download(format: DownloadFormat): Promise<void> {
    const name = `${programName(this.session.program!)}.${format}`;
    const href = URL.createObjectURL(await this.session.download(format));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
