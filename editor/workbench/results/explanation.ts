// Why a number is what it is: its equation and inputs, the shocks behind its gap, and its sensitivities.

import { describePlace } from "../../../diagnostics/diagnostic.js";
import { counted } from "../../../diagnostics/wording.js";
import { cellTitle } from "../../../report/explanation.js";
import { decimalsFor, figure, noiseFilter } from "../../../report/figures.js";
import { tornadoChart } from "../../../report/tornado.js";
import type { Attribution, Figure, Question, Quotation, Step } from "../../../runtime/explain/answers.js";
import { button, choice, div, element, fill, icon, iconButton, span, type Child } from "../dom.js";
import { nameOf } from "../files/kinds.js";
import type { Remote } from "../remote.js";
import { messageOf } from "../signal.js";
import { openDialog } from "../views/dialogs.js";
import { BASELINE } from "../workers/difference.js";
import type { Place, RunWorker } from "../workers/protocol.js";
import type { Runner } from "../workers/runner.js";
import { table } from "./tables.js";

type Part = "Derivation" | "Gap to baseline" | "Sensitivities";

function amount({ value, unit }: Pick<Figure, "value" | "unit">): string {
  if (typeof value !== "number") return String(value ?? "no value");
  return figure(value, decimalsFor([value])) + (unit === "" || unit === "%" ? unit : ` ${unit}`);
}

export class Explanation {
  private readonly parts = div("parts");
  private readonly body = div("answer");
  private readonly dialog: HTMLDialogElement;

  constructor(
    private readonly runner: Runner,
    private readonly program: string,
    private readonly question: Required<Question>,
    private readonly go: (place: Place) => void,
  ) {
    const close = iconButton("close", "Close", () => this.dialog.close());
    this.dialog = openDialog(
      "explanation",
      `${cellTitle(question)} in ${question.scenario}`,
      close,
      this.parts,
      this.body,
    );
    this.dialog.addEventListener("close", () => runner.cancel());
  }

  show(part: Part): void {
    const { program, question } = this;
    const parts: Part[] = ["Derivation", "Gap to baseline", "Sensitivities"];
    const offered = parts.filter((one) => one !== "Gap to baseline" || question.scenario !== BASELINE);
    fill(
      this.parts,
      choice(offered, part, (other) => this.show(other)),
    );
    const target = div("");
    fill(this.body, target);
    void this.answer(target, async (worker) => {
      if (part === "Derivation") return [this.step(await worker.explain(program, question, []))];
      if (part === "Gap to baseline") return this.gap(await worker.attribute(program, question));
      const chart = tornadoChart(await worker.sensitivities(program, question), document, target.clientWidth);
      return [chart ?? element("p", {}, "No parameter moves it by rising 10%.")];
    });
  }

  /** Fills `target` with the answer, and gives false if another question came first. */
  private async answer(target: HTMLElement, ask: (worker: Remote<RunWorker>) => Promise<Child[]>): Promise<boolean> {
    fill(target, element("p", {}, "Working it out…"));
    const children = await this.runner
      .perform(ask)
      .catch((failure) => [element("p", { class: "refusal" }, messageOf(failure))]);
    fill(target, ...(children ?? []));
    return children !== undefined;
  }

  private link(place: Place, text: string): HTMLElement {
    const onclick = (): void => {
      this.dialog.close();
      this.go(place);
    };
    return button({ class: "link", title: place.path, onclick }, text);
  }

  /** Some formulas stand in no file. */
  private source({ file, line }: Quotation): Child {
    return file !== "" && this.link({ path: file, line }, `${nameOf(file)}:${line}`);
  }

  private step(step: Step, above?: Step): HTMLElement {
    const inside = div("inside");
    const scenario = above && step.scenario !== above.scenario && span("remark", `in ${step.scenario}`);
    const head = [icon("chevron-right"), element("code", {}, cellTitle(step)), scenario, span("amount", amount(step))];
    const details = element("details", { open: !above }, element("summary", {}, ...head), inside);
    if (!step.cut) fill(inside, ...this.contents(step));
    details.addEventListener("toggle", async () => {
      if (!details.open || inside.hasChildNodes() || !step.cut) return;
      const ask = async (worker: Remote<RunWorker>): Promise<Child[]> =>
        this.contents(await worker.explain(this.program, this.question, step.path));
      if (!(await this.answer(inside, ask))) details.open = false;
    });
    return details;
  }

  private contents(step: Step): Child[] {
    const { formulas, data, solved, expected, inputs, others, unit } = step;
    const total = others?.total === undefined ? "" : `, together ${amount({ value: others.total, unit })}`;
    return [
      ...formulas.map((formula) => div("formula", element("code", {}, formula.text), this.source(formula))),
      data && div("remark", this.link({ path: data.file, line: data.line }, describePlace(data))),
      solved && div("remark", "Found by the solver."),
      expected && div("remark", "As expected before the announcement."),
      ...inputs.map((input) => this.step(input, step)),
      others && div("remark", counted(others.count, inputs.length > 0 ? "other term" : "term") + total),
    ];
  }

  private gap({ shocks, gap, gapUnit, baseline, unit, sampledOrders }: Attribution): Child[] {
    const effects = [gap, ...shocks.map(({ effect }) => effect)];
    const quiet = noiseFilter(effects);
    const decimals = decimalsFor(effects.map(quiet));
    const cell = (value: number, error?: number): HTMLElement =>
      element(
        "td",
        { class: "number" },
        figure(quiet(value), decimals),
        error !== undefined && ` ± ${figure(error, decimals)}`,
      );
    const rows = shocks.map((shock) =>
      element(
        "tr",
        {},
        element("td", {}, element("code", {}, shock.text)),
        element("td", {}, this.source(shock)),
        cell(shock.effect, shock.standardError),
      ),
    );
    const total = `The gap to the baseline's ${amount({ value: baseline, unit })}`;
    const effect = element("th", { class: "number" }, gapUnit ? `effect (${gapUnit})` : "effect");
    const orders = sampledOrders
      ? `${counted(sampledOrders, "sampled order")}, with its standard error`
      : "every order";
    return [
      table(
        [element("th", { colspan: 2 }, "shock"), effect],
        [...rows, element("tr", { class: "total" }, element("td", { colspan: 2 }, total), cell(gap))],
      ),
      shocks.length > 1 && element("p", {}, `Shapley values: each shock's effect, averaged over ${orders}.`),
    ];
  }
}
