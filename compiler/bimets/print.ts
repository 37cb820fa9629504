// Writes an expression as Duress, with only the brackets that it needs. Operations keep their order, so the text
// computes the same bits as the tree. A sum that is too long for a line gets a line for each term.

import type { Equation } from "./equations.js";
import { flat, group, indent, JOINT, linesOf, SPACE, type Layout } from "./layout.js";
import { binary, isComparison, number, PRECEDENCE, shifted, type Expression, type ExpressionOf } from "./syntax.js";

/** A part as short as this is never broken. */
const SHORT = 40;

const unbroken = (layout: Layout): Layout => {
  const text = flat(layout);
  return text.length <= SHORT ? text : layout;
};

const bracketed = (opening: string, inner: Layout): Layout =>
  unbroken(group(opening, indent(JOINT, inner), JOINT, ")"));

function precedenceOf(expression: Expression): number {
  if (expression.kind === "binary") return PRECEDENCE[expression.operator];
  if (expression.kind === "unary") return expression.operator === "not" ? PRECEDENCE.not : PRECEDENCE.sign;
  if (expression.kind === "window" && expression.name === "percent_change") return PRECEDENCE["/"];
  return expression.kind === "if" ? PRECEDENCE.if : PRECEDENCE.atom;
}

const operand = (expression: Expression, weakest: number): Layout =>
  precedenceOf(expression) < weakest ? bracketed("(", layoutOf(expression)) : layoutOf(expression);

/** A term without the minus sign that it opens with, if it has one: `a + -2 * b` reads better as `a - 2 * b`. */
function unsigned(term: Expression): Expression | undefined {
  if (term.kind === "unary" && term.operator === "-") return term.operands[0];
  if (term.kind !== "binary" || precedenceOf(term) !== PRECEDENCE["*"]) return undefined;
  const first = unsigned(term.operands[0]);
  return first && binary(first, term.operator, term.operands[1]);
}

/** A row of operators of one precedence, such as `a + b - c`. */
function row(expression: ExpressionOf<"binary">): Layout {
  const precedence = precedenceOf(expression);
  const rest: Layout[] = [];
  let first: Expression = expression;
  for (; first.kind === "binary" && precedenceOf(first) === precedence; first = first.operands[0]) {
    const positive = precedence === PRECEDENCE["+"] ? unsigned(first.operands[1]) : undefined;
    const operator = positive ? (first.operator === "+" ? "-" : "+") : first.operator;
    const right = operand(positive ?? first.operands[1], precedence + 1);
    if (precedence !== PRECEDENCE["*"]) rest.push([SPACE, `${operator} `, right]);
    // Factors fill the line, and a long one breaks inside its own brackets.
    else rest.push(typeof right === "string" ? group(indent(SPACE, `${operator} ${right}`)) : [` ${operator} `, right]);
  }
  return unbroken(group(operand(first, precedence), rest.reverse()));
}

function branches({ operands: [condition, ifTrue, ifFalse] }: ExpressionOf<"if">): Layout {
  const rest = ifFalse.kind === "if" ? [" ", branches(ifFalse)] : group(indent(SPACE, layoutOf(ifFalse)));
  const weakest = PRECEDENCE.if + 1;
  const first = ["if ", indent(indent(layoutOf(condition))), " then", group(indent(SPACE, operand(ifTrue, weakest)))];
  return [first, SPACE, "else", rest];
}

function application(name: string, parts: readonly Layout[]): Layout {
  const separated = parts.map((part, at) => (at > 0 ? [",", SPACE, part] : part));
  return bracketed(`${name}(`, separated);
}

function windowed(expression: ExpressionOf<"window">): Layout {
  const { name, periods, operands } = expression;
  if (name === "percent_change") {
    const change = binary(number(100), "*", { ...expression, name: "diff" });
    return layoutOf(binary(change, "/", shifted(operands[0], -periods)));
  }
  const implied = periods === 1 && (name === "diff" || name === "dlog");
  return application(name, [layoutOf(operands[0]), ...(implied ? [] : [String(periods)])]);
}

export function layoutOf(expression: Expression): Layout {
  switch (expression.kind) {
    case "number":
      return expression.digits;
    case "name":
      return expression.name;
    case "unary":
      return expression.operator === "not"
        ? ["not ", operand(expression.operands[0], PRECEDENCE.atom)]
        : unbroken(["-", operand(expression.operands[0], PRECEDENCE["^"])]);
    case "binary": {
      const { operator, operands } = expression;
      const precedence = PRECEDENCE[operator];
      if (operator === "^")
        return unbroken([operand(operands[0], precedence + 1), " ^ ", operand(operands[1], precedence + 1)]);
      if (!isComparison(operator)) return row(expression);
      return group(operand(operands[0], precedence + 1), SPACE, `${operator} `, operand(operands[1], precedence + 1));
    }
    case "call":
      return application(expression.name, expression.operands.map(layoutOf));
    case "window":
      return windowed(expression);
    case "shift": {
      const { operands, periods } = expression;
      return unbroken([operand(operands[0], PRECEDENCE.atom), `[t${periods > 0 ? "+" : ""}${periods}]`]);
    }
    case "if":
      return group(branches(expression));
  }
}

export const equationLines = ({ left, right }: Equation, margin: string): string[] =>
  linesOf(group(layoutOf(left), " =", indent(SPACE, layoutOf(right))), margin);
