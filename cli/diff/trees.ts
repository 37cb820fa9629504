// What a statement says, apart from how it is written, and the name by which it is found again in another revision.

import { textOf, type Span } from "../../diagnostics/diagnostic.js";
import type { Expression, SourceFile, Statement } from "../../grammar/syntax.js";

/** The changes of a scenario or shock apply in order, and the order of a fit's equations orders its shocks. */
export const isOrdered = ({ kind }: Statement): boolean => ["scenario", "shock", "estimate"].includes(kind);

export const bodyOf = (statement: Statement): readonly Statement[] => ("body" in statement ? statement.body : []);

/** Equal for trees that differ only in layout, needless brackets or the spelling of numbers. */
function canonical(tree: unknown): string {
  const pieces: string[] = [];
  // A long sum is a deep tree, so this keeps its own stack.
  const stack = [tree];
  while (stack.length > 0) {
    const part = stack.pop() as Record<string, unknown>;
    if (typeof part !== "object") pieces.push(JSON.stringify(part));
    else if (part.kind === "group") stack.push(part.inner);
    else {
      const keys = Object.keys(part).filter((key) => key !== "span" && part[key] !== undefined);
      pieces.push(`{${keys.sort().join()}}`);
      for (const key of keys) stack.push(key === "digits" ? String(Number(part[key])) : part[key]);
    }
  }
  return pieces.join(" ");
}

/** Of a statement without its body. */
export const headMeaning = (statement: Statement): string => canonical({ ...statement, body: undefined });

export function meaning(statement: Statement): string {
  const body = bodyOf(statement).map(meaning);
  return `${headMeaning(statement)}[${(isOrdered(statement) ? body : body.toSorted()).join()}]`;
}

/** On one line, without comments. */
export function oneLine({ start, end }: Span, { source, comments }: SourceFile): string {
  let [text, from] = ["", start];
  for (const comment of comments) {
    if (comment.start < start || comment.start >= end) continue;
    text += source.text.slice(from, comment.start);
    from = comment.end;
  }
  const lines = (text + source.text.slice(from, end)).split("\n");
  return lines.flatMap((line) => line.trim() || []).join(" ");
}

/** The `x` of `logit(x)`. */
function definedBy(left: Expression): string {
  if (left.kind === "call" && left.arguments.length > 0) return definedBy(left.arguments[0].value);
  if (left.kind === "member") return `${definedBy(left.owner)}.${left.member.text}`;
  return left.kind === "name" ? left.name : textOf(left.span).replaceAll(/\s+/g, "");
}

export function nameOf(statement: Statement): string {
  if ("left" in statement) return definedBy(statement.left);
  if ("name" in statement) return statement.name?.text ?? "";
  if (statement.kind === "import") return statement.alias?.text ?? statement.path.text.replace(/^.*\/|\.dur$/g, "");
  if (statement.kind === "history") return definedBy(statement.table);
  if (statement.kind !== "solve") return "";
  const names = statement.unknowns.length > 0 ? statement.unknowns.map(({ name }) => name.text) : [];
  return (names.length > 0 ? names : statement.body.map(nameOf)).filter(Boolean).toSorted()[0] ?? "";
}

/** An equation that becomes a parameter, a draw or an output is still the same declaration. */
export function identityOf(statement: Statement): string {
  const { kind } = statement;
  const defines = ["equation", "param", "draw", "column"].includes(kind) || (kind === "output" && statement.value);
  return `${defines ? "value" : kind} ${nameOf(statement)}`;
}

const WORDS: Partial<Record<Statement["kind"], string>> = { param: "parameter", dim: "dimension", fn: "function" };

export function kindOf(statement: Statement): string {
  if (statement.kind === "table") return statement.rows ? "portfolio" : "data";
  return WORDS[statement.kind] ?? statement.kind;
}
