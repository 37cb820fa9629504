// Which scenarios are shown, and whether as levels or as differences from the baseline.

import { scenarioPen } from "../../../report/charts/palette.js";
import { shortName } from "../../../report/pivot.js";
import type { Output } from "../../../runtime/result.js";
import { button, choice, div, element, fill } from "../dom.js";
import { Signal } from "../signal.js";
import type { Results, Shown, Summary } from "../workers/protocol.js";

const MEASURES = ["Level", "Difference"] as const;

export class Comparison {
  readonly element = div("comparison");
  readonly changed = new Signal();
  private scenarios: readonly string[] = [];
  private readonly hidden = new Set<string>();
  private measure: (typeof MEASURES)[number] = "Level";

  offer(results: Results | undefined): void {
    this.scenarios = results?.scenarios ?? [];
    if (this.scenarios.every((name) => this.hidden.has(name))) this.hidden.clear();
    this.draw();
  }

  reset(): void {
    this.hidden.clear();
    this.measure = "Level";
    this.offer(undefined);
  }

  /** The output as it is to be shown. One that has no differences stays a level, and says so. */
  of({ level, difference }: Shown): Summary & { readonly isDifference: boolean } {
    const isWanted = this.measure === "Difference" && this.scenarios.length > 1;
    const summary = (isWanted && difference) || level;
    const [output, drawn] = [this.chosen(summary.output), summary.drawn && this.chosen(summary.drawn)];
    return { ...summary, output, drawn, isDifference: summary === difference };
  }

  /** All the scenarios, shown or not, as the outputs name them. */
  get names(): string[] {
    return this.scenarios.map((name) => shortName(name, this.scenarios));
  }

  private chosen(output: Output): Output {
    const series = output.series
      .filter(({ scenario }) => !this.hidden.has(scenario))
      .map((one) => ({ ...one, scenario: shortName(one.scenario, this.scenarios) }));
    return { ...output, series };
  }

  private draw(): void {
    this.element.hidden = this.scenarios.length < 2;
    const chips = this.scenarios.map((name) => {
      const isShown = !this.hidden.has(name);
      const onclick = (): void => this.change(() => this.hidden.delete(name) || this.hidden.add(name));
      return button(
        { class: "chip", "data-key": `scenario ${name}`, "aria-pressed": String(isShown), onclick },
        element("span", { class: "swatch", style: `color: ${scenarioPen(name, this.scenarios).colour}` }),
        shortName(name, this.scenarios),
      );
    });
    const measures = choice(MEASURES, this.measure, (measure) => this.change(() => (this.measure = measure)));
    measures.title = "Show each scenario as it is, or less the baseline";
    fill(this.element, div("chips", ...chips), measures);
  }

  private change(action: () => unknown): void {
    action();
    this.draw();
    this.changed.emit();
  }
}
