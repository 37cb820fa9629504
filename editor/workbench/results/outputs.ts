// The outputs, a card each. A card is drawn only when it is in sight, and one in each task, so typing never waits for
// them all.

import { chartOf } from "../../../report/charts/index.js";
import { choice, div, element, fill, span, type Child } from "../dom.js";
import { afterPause } from "../signal.js";
import type { Shown } from "../workers/protocol.js";
import type { Comparison } from "./comparison.js";
import { figuresOf, nameAndUnit, tableOf, type Explain } from "./tables.js";

const FORMS = ["Chart", "Table"] as const;
const CARD_PADDING = 30;

interface Card {
  readonly element: HTMLElement;
  outputs: readonly Shown[];
  form: (typeof FORMS)[number];
  isInSight: boolean;
  isDrawn: boolean;
}

const isSingle = ({ level }: Shown): boolean => level.output.dims.length === 0;
const differenceTag = (): HTMLElement => span("tag", "less baseline");

export class Outputs {
  readonly element = div("outputs");
  private cards = new Map<string, Card>();
  private readonly drawSoon = afterPause(0, () => this.drawNext());
  private readonly sight: IntersectionObserver;

  constructor(
    private readonly comparison: Comparison,
    scroller: HTMLElement,
    private readonly explain: Explain,
  ) {
    this.sight = new IntersectionObserver(
      (entries) => {
        for (const { target, isIntersecting } of entries) {
          const card = this.cards.get(target.getAttribute("data-card")!);
          if (card?.element === target) card.isInSight = isIntersecting;
        }
        this.drawSoon();
      },
      { root: scroller, rootMargin: "300px" },
    );
    comparison.changed.on(() => this.redraw());
    let width = 0;
    const resized = afterPause(80, () => width !== (width = this.element.clientWidth) && this.redraw());
    new ResizeObserver(resized).observe(this.element);
  }

  /** Single figures share the first card. A card keeps its place and its form from run to run. */
  show(outputs: readonly Shown[]): void {
    const singles = outputs.filter(isSingle);
    const groups = new Map<string, readonly Shown[]>(singles.length > 0 ? [["", singles]] : []);
    for (const shown of outputs) if (!isSingle(shown)) groups.set(shown.level.output.name, [shown]);
    const before = this.cards;
    this.cards = new Map(
      [...groups].map(([name, group]) => [
        name,
        Object.assign(before.get(name) ?? this.card(name), { outputs: group }),
      ]),
    );
    for (const [name, { element }] of before) {
      if (this.cards.has(name)) continue;
      this.sight.unobserve(element);
      element.remove();
    }
    for (const [at, { element }] of [...this.cards.values()].entries()) {
      if (this.element.children[at] !== element) this.element.insertBefore(element, this.element.children[at] ?? null);
    }
    this.redraw();
  }

  private card(name: string): Card {
    const made = element("section", { class: name ? "card" : "card figures", "data-card": name });
    this.sight.observe(made);
    return { element: made, outputs: [], form: "Chart", isInSight: false, isDrawn: false };
  }

  private redraw(): void {
    for (const card of this.cards.values()) this.markDrawn(card, false);
    this.drawSoon();
  }

  private markDrawn(card: Card, isDrawn: boolean): void {
    card.isDrawn = isDrawn;
    card.element.ariaBusy = String(!isDrawn);
  }

  private drawNext(): void {
    const card = [...this.cards.values()].find(({ isInSight, isDrawn }) => isInSight && !isDrawn);
    if (!card) return;
    this.drawSoon();
    this.draw(card);
  }

  private draw(card: Card): void {
    this.markDrawn(card, true);
    const { scrollLeft = 0, scrollTop = 0 } = card.element.querySelector(".scroller") ?? {};
    fill(card.element, ...(isSingle(card.outputs[0]) ? this.figures(card) : this.chartOrTable(card)));
    if (scrollLeft || scrollTop) card.element.querySelector(".scroller")?.scrollTo(scrollLeft, scrollTop);
  }

  private figures({ outputs }: Card): Child[] {
    const compared = outputs.map((shown) => this.comparison.of(shown));
    return [true, false].map((isDifference) => {
      const group = compared.filter((one) => one.isDifference === isDifference).map(({ output }) => output);
      if (group.length === 0) return false;
      const table = figuresOf(group, this.explain);
      if (isDifference) table.querySelector("th")!.append(differenceTag());
      return table;
    });
  }

  private chartOrTable(card: Card): Child[] {
    const { output, drawn, note, isCut, isDifference } = this.comparison.of(card.outputs[0]);
    const width = card.element.clientWidth - CARD_PADDING;
    const scenarios = this.comparison.names;
    const chart = drawn?.series.length ? chartOf(drawn, { document, width, scenarios }) : undefined;
    const choose = (form: Card["form"]): void => this.draw(Object.assign(card, { form }));
    const title = element("h3", {}, ...nameAndUnit(output), isDifference && differenceTag());
    return [
      element("header", {}, title, chart && choice(FORMS, card.form, choose)),
      output.documentation && div("about", output.documentation),
      ...(chart && card.form === "Chart" ? [div("chart", chart)] : tableOf(output, this.explain, note, isCut)),
    ];
  }
}
