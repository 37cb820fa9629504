// What the parts of the resolver share: the model so far, the messages so far, and the work still to do.

import { DuressError, type Diagnostic, type Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Expression, Identifier, SourceFile, Statement } from "../../grammar/syntax.js";
import { NO_DIMENSIONS, type Model, type Term, type Variable } from "../model.js";
import type { Entity, Scope, Scopes, Space, Template } from "./scope.js";

/** Functions that each call the next twice would otherwise take for ever to write out. */
export const MOST_VARIABLES = 200_000;

/** Where an expression stands. */
export interface Place {
  readonly scope: Scope;
  /** The variable being defined; the calls in its equation are named after it, which keeps their draws stable. */
  readonly owner: string;
  callCounts?: Map<string, number>;
}

export const placeIn = (scope: Scope, owner: string): Place => ({ scope, owner, callCounts: undefined });

export const variableTerm = (variable: Variable, span: Span): Term => ({
  kind: "variable",
  variable,
  span,
  inferred: undefined,
});

/** Parameters are bound before any equation is defined, and equations are defined before anything is added to them. */
type Phase = "bind" | "define" | "complete";

export class Context {
  readonly templates: Template[] = [];
  /** The variables whose equations have their residuals added. */
  readonly tracked: Variable[] = [];
  /** Work that needs every scenario's changes. */
  readonly afterScenarios: (() => void)[] = [];
  /** Numbers with units, which are slow to work out and are the same at every call of a function. */
  readonly quantities = new Map<Expression, Term>();
  /** Names are all declared before any is looked up, so the order of a file does not matter. */
  private readonly queues: Record<Phase, (() => void)[]> = { bind: [], define: [], complete: [] };
  private created = 0;

  constructor(
    readonly model: Model,
    readonly diagnostics: Diagnostic[],
    private readonly scopes?: Scopes,
  ) {}

  record(block: SourceFile | Statement, scope: Scope): void {
    if (this.scopes?.has(block)) this.scopes.get(block)!.push(scope);
    else this.scopes?.set(block, [scope]);
  }

  report(diagnostic: Diagnostic): undefined {
    this.diagnostics.push(diagnostic);
  }

  /** Reports, and returns a term that raises no further errors. */
  fail(diagnostic: Diagnostic): Term {
    this.report(diagnostic);
    return { kind: "error", span: diagnostic.labels[0].span };
  }

  later(phase: Phase, task: () => void): void {
    this.queues[phase].push(task);
  }

  finish(): void {
    const queues = Object.values(this.queues);
    const done = queues.map(() => 0);
    // A task may add to any queue, so after each the search starts again.
    for (let phase = 0; phase < queues.length; phase++) {
      if (done[phase] === queues[phase].length) continue;
      queues[phase][done[phase]++]();
      phase = -1;
    }
    for (const queue of queues) queue.length = 0;
  }

  declare(scope: Scope, space: Space, name: Identifier, entity: Entity): boolean {
    const earlier = scope.declaredAt(space, name.text);
    if (earlier) this.report(messages.declaredTwice(name.text, name.span, earlier));
    else scope.set(space, name.text, entity, name.span);
    return !earlier;
  }

  variable(scope: Scope, name: string, span: Span, role: Variable["role"], solve = scope.setting.solve): Variable {
    const { calls, trial } = scope.setting;
    if (++this.created > MOST_VARIABLES)
      throw new DuressError(messages.tooLarge(calls[0]?.span ?? span, MOST_VARIABLES));
    const variable: Variable = {
      name,
      span,
      role,
      definition: { kind: "error", span },
      over: NO_DIMENSIONS,
      calledAt: calls[0]?.span,
      solve,
      // With these from the start, nearly all variables have one shape.
      init: undefined,
      terminal: undefined,
      sides: undefined,
      residual: undefined,
      mark: undefined,
      inferred: undefined,
    };
    if (!trial) this.model.variables.push(variable);
    return variable;
  }

  /** Gives a term a variable of its own, so that it can be used twice and still be one thing. */
  share(place: Place, term: Term): Term {
    if (term.kind === "variable") return term;
    const variable = this.variable(place.scope, place.owner, term.span, "inner");
    variable.definition = term;
    return variableTerm(variable, term.span);
  }
}
