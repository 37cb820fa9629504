// The state of expansion: one copy of each variable for each scenario that needs it.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { asPeriod, constantsOf, type Constants } from "../check/constants.js";
import type { Kind, Typing } from "../check/types.js";
import { startOf } from "../check/windows.js";
import type { Axis } from "../graph/axis.js";
import { Builder } from "../graph/build.js";
import { failuresOf } from "../graph/missing.js";
import type { Node } from "../graph/node.js";
import type { Change, Dimension, Model, Scenario, Swap, Term, TermOf, Variable } from "../model.js";
import { supposedScenario } from "../supposition.js";
import type { Dataset, ScenarioData } from "./dataset.js";
import type { Fit } from "./fits.js";

export interface Frame {
  readonly expansion: Expansion;
  readonly scenario: Scenario;
  readonly data: ScenarioData;
  readonly constant: Constants;
  readonly variables: Map<Variable, Node>;
  /** Before its last announcement, a scenario is this other one, in which the announced changes never come. */
  readonly unaware?: { readonly scenario: Scenario; readonly until: number };
  /**
   * Set for a value that is read only before the horizon, as in `x[2025Q4]`. There a variable is just its `init`, so a
   * recursion can refer to its own base period without that being a cycle.
   */
  readonly past: boolean;
  /** Set inside an `init`, where a numbered dimension goes on before its first label. */
  readonly starting?: boolean;
  /** Set at the top of a check, where an infinity must not pass for a large number. */
  readonly strict?: boolean;
  /** Set inside a draw that is to be at its median. */
  readonly quiet?: boolean;
  readonly overlay?: Overlay;
}

/** Makes a frame differ from the `outer` one in a few variables. */
export interface Overlay {
  readonly outer: Frame;
  /** Whether the frame works this variable out for itself. */
  copies(variable: Variable): boolean;
  /** Set inside a change, where its variable has the value from before it. */
  readonly change?: Change;
}

function unawareOf(scenario: Scenario, constant: Constants, { domain }: Dimension): Frame["unaware"] {
  if (domain.kind !== "periods") return undefined;
  const dates = scenario.changes.map(({ announced }) =>
    announced ? startOf(asPeriod(constant(announced))!, domain.frequency) : -Infinity,
  );
  const until = dates.reduce((a, b) => Math.max(a, b), domain.first);
  const changes = scenario.changes.filter((_, at) => dates[at] < until);
  return until > domain.first
    ? { scenario: { ...scenario, changes, dataOf: scenario.dataOf ?? scenario }, until }
    : undefined;
}

export class Expansion {
  readonly diagnostics: Diagnostic[] = [];
  /** The nodes through which each step of a scenario takes effect. */
  readonly effects = new Map<Change | Swap, Node[]>();
  /** The changes that took effect before the run, on a lag, a window or a file. */
  readonly consulted = new Set<Change>();
  /** For explanations: the frames in which the right side of each change was worked out. */
  readonly unchanged = new Map<Change, Frame[]>();
  readonly failed = failuresOf((task) => this.pending.push(task));
  private readonly pending: (() => void)[] = [];
  readonly fits: Fit[] = [];
  private readonly closing: (() => void)[] = [];
  private readonly twins = new Map<Scenario, Scenario>();
  private readonly suppositions: Scenario[] = [];
  private readonly frames = new Map<Scenario, Frame[]>();
  private readonly helpers = new Map<string, Axis>();
  private readonly numbers = new Map<Term, Node>();
  private readonly textNumbers: Map<string, number>;

  constructor(
    readonly model: Model,
    readonly typing: Typing,
    readonly dataset: Dataset,
    /** Lets a sensitivity move a variable as it is written, before any scenario changes it. */
    readonly adjust?: (frame: Frame, variable: Variable, written: Node) => Node,
  ) {
    this.textNumbers = new Map([...model.texts].map((text, at) => [text, at]));
  }

  frame(scenario: Scenario, past = false): Frame {
    if (!this.frames.has(scenario)) {
      const constant = constantsOf(scenario, (change) => this.consulted.add(change));
      const data = this.dataset.of(scenario.dataOf ?? scenario);
      const shared = {
        expansion: this,
        scenario,
        data,
        constant,
        unaware: unawareOf(scenario, constant, this.model.time),
      };
      this.frames.set(
        scenario,
        [false, true].map((before) => ({
          ...shared,
          variables: new Map(),
          past: before,
          starting: false,
          strict: false,
          quiet: false,
          overlay: undefined,
        })),
      );
    }
    return this.frames.get(scenario)![Number(past)];
  }

  /** Variables are expanded from a queue, so a long chain of equations needs no deep stack. */
  later(task: () => void): void {
    this.pending.push(task);
  }

  /** For work that needs every variable so far to have its equation. */
  lastly(task: () => void): void {
    this.closing.push(task);
  }

  finish(): void {
    do {
      for (const task of this.pending) task();
      this.pending.length = 0;
      this.closing.shift()?.();
    } while (this.pending.length + this.closing.length > 0);
  }

  /** The scenario as `standard_error` sees it. */
  batched(scenario: Scenario): Scenario {
    if (!this.twins.has(scenario))
      this.twins.set(
        scenario,
        scenario.batched ? scenario : { ...scenario, dataOf: scenario.dataOf ?? scenario, batched: true },
      );
    return this.twins.get(scenario)!;
  }

  supposed(term: TermOf<"supposing">, from: Scenario): Scenario {
    const known = this.suppositions.find(
      ({ supposed }) => supposed!.at(-1)!.term === term && supposed!.at(-1)!.from === from,
    );
    return known ?? this.suppositions[this.suppositions.push(supposedScenario(term, from)) - 1];
  }

  /** Residuals are measured on the baseline's history, unless `own` fits their equations afresh. */
  refitted(history: Scenario, own: Scenario): Scenario {
    const { observed, historical } = history;
    if (!historical || !own.refits.some(({ estimation }) => observed?.has(estimation.equations[0].variable)))
      return history;
    const known = [...this.frames.keys()].find(
      (other) => other.dataOf === own && other.observed === observed && !other.batched,
    );
    return known ?? { ...own, dataOf: own, observed, historical, quiet: true };
  }

  record(step: Change | Swap, node: Node): Node {
    this.effects.set(step, [...(this.effects.get(step) ?? []), node]);
    return node;
  }

  /** An axis of the compiler's own, the same one for the same description. */
  helperAxis(description: Omit<Axis, "order" | "dimension">): Axis {
    const key = `${description.name} ${description.first} ${description.last} ${description.labels?.slice(0, 1000)}`;
    if (!this.helpers.has(key))
      this.helpers.set(key, {
        ...description,
        dimension: undefined,
        order: 4e6 + description.last - description.first,
      });
    return this.helpers.get(key)!;
  }

  kindOf(item: Term | Variable): Kind {
    return this.typing.types.get(item)!.holds;
  }

  /** One node serves all scenarios. */
  number(term: TermOf<"number">): Node {
    let node = this.numbers.get(term);
    if (!node) this.numbers.set(term, (node = new Builder(term.span).node(term.value)));
    return node;
  }

  textNumber(text: string): number {
    return this.textNumbers.get(text)!;
  }
}
