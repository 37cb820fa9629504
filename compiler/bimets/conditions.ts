// Puts the branches of a variable in the order of an `if ... else if`. In bimets the last branch whose condition holds
// wins. A table of all the ways in which the comparisons can fall shows whether the order matters, which parts of a
// condition the earlier ones imply, and whether some branch always applies.

import { binary, constantOf, isComparison, keyOf } from "./syntax.js";
import type { Branch, Comparison, Expression } from "./syntax.js";

/** Beyond this many rows of the table, the conditions stay as they are written. */
const MOST_CASES = 20_000;

/** A value for each quantity that is compared. */
type Case = readonly number[];
type Test = (values: Case) => boolean;

const HOLDS: Readonly<Record<Comparison, (a: number, b: number) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** The thresholds with which each quantity is compared. `a < b` compares the quantity `a - b` with 0. */
type Quantities = Map<string, { readonly index: number; readonly thresholds: Set<number> }>;

function testOf(condition: Expression | undefined, quantities: Quantities): Test {
  if (condition?.kind === "unary") {
    const inner = testOf(condition.operands[0], quantities);
    return (values) => !inner(values);
  }
  if (condition?.kind !== "binary") return () => true;
  const { operator, operands } = condition;
  if (!isComparison(operator)) {
    const [left, right] = operands.map((operand) => testOf(operand, quantities));
    return operator === "and" ? (values) => left(values) && right(values) : (values) => left(values) || right(values);
  }
  const [keys, constants] = [operands.map(keyOf), operands.map(constantOf)];
  const fixed = constants.findLastIndex(Number.isFinite);
  const swapped = fixed < 0 ? keys[0] > keys[1] : fixed === 0;
  const [key, threshold] = fixed < 0 ? [keys.toSorted().join(), 0] : [keys[1 - fixed], constants[fixed]];
  const { index, thresholds } = quantities.get(key) ?? { index: quantities.size, thresholds: new Set<number>() };
  quantities.set(key, { index, thresholds: thresholds.add(threshold) });
  return (values) => (swapped ? HOLDS[operator](threshold, values[index]) : HOLDS[operator](values[index], threshold));
}

/** Each quantity at, between and beyond its thresholds. Some cases may be impossible, which is only cautious. */
function casesOf(quantities: Quantities): Case[] | undefined {
  let cases: Case[] = [[]];
  for (const { thresholds } of quantities.values()) {
    const sorted = [...thresholds].sort((a, b) => a - b);
    const points = [-Infinity, ...sorted.flatMap((point, at) => [point, point / 2 + (sorted[at + 1] ?? Infinity) / 2])];
    if (cases.length * points.length > MOST_CASES) return undefined;
    cases = cases.flatMap((values) => points.map((point) => [...values, point]));
  }
  return cases;
}

const partsOf = (condition: Expression): Expression[] =>
  condition.kind === "binary" && condition.operator === "and" ? condition.operands.flatMap(partsOf) : [condition];

/** The first branch that applies wins. The last has no condition if some branch always applies. */
export function inOrderOfChoice(branches: readonly Branch[]): Branch[] {
  const quantities: Quantities = new Map();
  const tests = new Map(branches.map((branch) => [branch, testOf(branch.condition, quantities)]));
  const cases = casesOf(quantities);
  if (!cases) return branches.toReversed();
  const exclusive = cases.every((values) => [...tests.values()].filter((holds) => holds(values)).length <= 1);

  let open = cases;
  return (exclusive ? branches : branches.toReversed()).map((branch, at) => {
    if (!branch.condition) return branch;
    const holds = tests.get(branch)!;
    open = open.filter((values) => !holds(values));
    if (open.length === 0 && at === branches.length - 1) return { ...branch, condition: undefined };
    // A part is needed only if it rules out some case that is left for the later branches.
    let parts = partsOf(branch.condition).map((part) => ({ part, holds: testOf(part, quantities) }));
    for (const candidate of parts) {
      const others = parts.filter((part) => part !== candidate);
      if (others.length > 0 && !open.some((values) => others.every((part) => part.holds(values)))) parts = others;
    }
    return { ...branch, condition: parts.map(({ part }) => part).reduce((left, right) => binary(left, "and", right)) };
  });
}
