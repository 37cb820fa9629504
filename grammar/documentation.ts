// What a file says about itself: its opening comment, and each declaration with its signature, comment and examples.
// The library's reference pages, the test of its examples and an editor's hover all read this.

import type { Span } from "../diagnostics/diagnostic.js";
import { parameterText, documentationOf, type Expression, type SourceFile, type Statement } from "./syntax.js";

/** `Example: condition`, or `Example:` above an indented program. */
export interface Example {
  readonly kind: "condition" | "program";
  readonly code: string;
}

export interface Comment {
  /** Markdown, without the examples. Empty where there is no comment. */
  readonly text: string;
  readonly examples: readonly Example[];
}

export interface Declaration extends Comment {
  readonly kind: "dim" | "unit" | "param" | "value" | "fn" | "model" | "shock";
  readonly name: string;
  /** The source up to the body for a function, model or shock, and all of it for the others. */
  readonly signature: string;
  /** Each with its default, as written: `maturity = 2.5`. */
  readonly parameters: readonly string[];
  /** What a use of a model holds, besides its arguments. */
  readonly members: readonly Declaration[];
  readonly span: Span;
}

export interface FileDocumentation extends Comment {
  readonly declarations: readonly Declaration[];
}

const textOf = ({ source, start, end }: Span): string => source.text.slice(start, end);

export function splitComment(comment = ""): Comment {
  const [text, ...parts] = comment.split(/^Example:/m);
  const examples = parts.map((part): Example => {
    if (!/^\s*\n/.test(part)) return { kind: "condition", code: part.trim() };
    return { kind: "program", code: part.replace(/^ {2}/gm, "").trim() };
  });
  return { text: text.trim(), examples };
}

/** The variable on a left side: `x`, `logit(x)`. */
function definedBy(left: Expression): string | undefined {
  if (left.kind === "name") return left.name;
  return left.kind === "call" && left.arguments.length > 0 ? definedBy(left.arguments[0].value) : undefined;
}

function declarationsIn(statement: Statement): Declaration[] {
  const declare = (kind: Declaration["kind"], name: string, span = statement.span): Declaration => ({
    kind,
    name,
    signature: textOf(span),
    parameters: [],
    members: [],
    span,
    ...splitComment(documentationOf(statement.span)),
  });
  switch (statement.kind) {
    case "fn":
    case "model":
    case "shock": {
      const { kind, name, parameters, body } = statement;
      const list = parameters.map(parameterText);
      const members = kind === "model" ? body.flatMap(declarationsIn) : [];
      const signature = `${kind} ${name.text}(${list.join(", ")})`;
      return [{ ...declare(kind, name.text), signature, parameters: list, members }];
    }
    case "dim":
    case "unit":
      return [declare(statement.kind, statement.name.text)];
    case "param":
    case "equation":
    case "draw":
    case "output": {
      const name = statement.value && definedBy(statement.left);
      return name ? [declare(statement.kind === "param" ? "param" : "value", name)] : [];
    }
    case "coef":
      return statement.coefficients.map(({ name }) => declare("value", name.text, name.span));
    case "estimate":
      return [declare("value", statement.name.text), ...statement.body.flatMap(declarationsIn)];
    case "solve":
      return [
        ...statement.unknowns.map(({ name }) => declare("value", name.text, name.span)),
        ...statement.body.flatMap(declarationsIn),
      ];
    default:
      return [];
  }
}

/** The comment on the file's first line, unless it stands directly above a declaration and so belongs to that. */
function openingComment({ source: { text } }: SourceFile): string | undefined {
  return /^(?:#.*\r?\n)+(?=\s*?(?:\n|$))/.exec(text)?.[0].replace(/^# ?|\r/gm, "");
}

export function documentFile(file: SourceFile): FileDocumentation {
  return { ...splitComment(openingComment(file)), declarations: file.statements.flatMap(declarationsIn) };
}

/** An example as a program that runs, given the import path of the module that it documents. */
export function programOf({ kind, code }: Example, module: string): string {
  const line = `import "${module}"`;
  if (kind === "condition") return `${line}\ncheck "the example": ${code}\n`;
  return code.split("\n").includes(line) ? `${code}\n` : `${line}\n${code}\n`;
}

/** Indented lines are a formula or code, unless they go on with an item of a list. */
export function markdownOf(text: string): string {
  return text.replace(/^(?:- |\d+\. ).*(?:\n {2}.*)*|^( {2}.*(?:\n {2}.*)*)/gm, (all, code?: string) =>
    code ? `\n\`\`\`\n${code.replace(/^ {2}/gm, "")}\n\`\`\`\n` : all,
  );
}
