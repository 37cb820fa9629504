// Lists a model's variables, finds each one's column in the database, and gives it a name that Duress accepts.

import * as messages from "../../diagnostics/bimets.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { namesIn, type Definition, type Expression, type Name } from "./syntax.js";

export interface Variable {
  /** In the Duress program. */
  readonly name: string;
  readonly exogenous: boolean;
  /** Absent where the database lacks the variable and the model can do without. */
  readonly header?: string;
}

/** Words that are reserved, or that the translated program needs for something else. */
const TAKEN = ["if", "then", "else", "and", "or", "not", "true", "false", "over", "t", "path", "history"];

/** Keeps every name that it can, and hands out each other name only once. */
export function namer(written: readonly string[]): (name: string) => string {
  const used = new Set([...TAKEN, ...written]);
  const keepable = new Set(written.filter((name) => !name.includes(".") && !TAKEN.includes(name)));
  return (wanted) => {
    if (keepable.delete(wanted)) return wanted;
    let name = wanted.replaceAll(".", "_");
    while (used.has(name)) name += "_";
    used.add(name);
    return name;
  };
}

/** Where each variable is first named, and why its data are needed. The branches are in their order of choice. */
export function findUses(
  definitions: readonly Definition[],
  track: boolean,
): Map<string, { first: Name; need?: messages.Need }> {
  const uses = new Map<string, { first: Name; need?: messages.Need }>();
  for (const { variable, branches } of definitions)
    uses.set(variable.name, {
      first: variable,
      need: branches.at(-1)?.condition ? "kept" : track ? "tracked" : undefined,
    });

  function visit(expression: Expression, elsewhen: boolean): void {
    if (expression.kind === "number" || "isCoefficient" in expression) return;
    if (expression.kind !== "name") {
      for (const operand of expression.operands) visit(operand, elsewhen || "periods" in expression);
    } else if (!uses.has(expression.name)) uses.set(expression.name, { first: expression, need: "exogenous" });
    else if (elsewhen && !uses.get(expression.name)!.need)
      uses.set(expression.name, { first: expression, need: "shifted" });
  }
  for (const { condition, left, right } of definitions.flatMap(({ branches }) => branches))
    for (const expression of [condition ?? [], left, right].flat()) visit(expression, false);
  for (const { branches, fit } of definitions) {
    const observed = fit ? [branches[0].left, branches[0].right, ...(fit.instruments ?? [])] : [];
    for (const expression of observed) visit(expression, false);
    for (const name of observed.flatMap(namesIn))
      if (!name.isCoefficient && !uses.get(name.name)!.need) uses.set(name.name, { first: name, need: "estimated" });
  }
  return uses;
}

/** By their names in the model, the endogenous first. The constant `pi` is not among them. */
export function findVariables(
  uses: ReturnType<typeof findUses>,
  database: { readonly name: string; readonly headers: readonly string[] },
  nameOf: (name: string) => string,
  diagnostics: Diagnostic[],
): Map<string, Variable> {
  const headers = new Set(database.headers);
  const spare = database.headers.filter((header) => !uses.has(header));
  // Letter case does not count in a header, unless it is what tells two variables apart.
  const headerOf = (written: string): string | undefined => {
    if (headers.has(written)) return written;
    const alike = (name: string): boolean => name.toLowerCase() === written.toLowerCase();
    const matches = spare.filter(alike);
    return matches.length === 1 && [...uses.keys()].filter(alike).length === 1 ? matches[0] : undefined;
  };
  const variables = new Map<string, Variable>();
  for (const [written, { first, need }] of uses) {
    const exogenous = need === "exogenous";
    if (written === "pi" && exogenous) {
      if (headers.has(written)) diagnostics.push(messages.ambiguousPi(first.span, database.name));
      continue;
    }
    const header = headerOf(written);
    if (header === undefined && need)
      diagnostics.push(
        messages.noColumn(first.span, database.name, need, exogenous ? [...spare, ...uses.keys()] : spare),
      );
    variables.set(written, { name: nameOf(written), exogenous, header });
  }
  return variables;
}
