// Puts a meaning into words, for hover and completion: its kind, its dimensions and unit, and its documentation.

import { nameOf, type Type } from "../../compiler/check/types.js";
import { familyOf, type Dimension } from "../../compiler/model.js";
import { dimensionIn } from "../../compiler/resolve/scope.js";
import { formatUnit } from "../../compiler/units.js";
import { textOf } from "../../diagnostics/diagnostic.js";
import { code, counted, listed, quoted } from "../../diagnostics/wording.js";
import { documentFile, markdownOf as proseOf, splitComment, type Comment } from "../../grammar/documentation.js";
import { formatPeriod } from "../../grammar/period.js";
import { parameterText, documentationOf, type StatementOf } from "../../grammar/syntax.js";
import type { Analysis } from "./analysis.js";
import { labelOf, type Callable } from "./built-ins.js";
import { typeOf, type Meaning } from "./meanings.js";
import type { Declaration } from "./names.js";
import type { SymbolKind } from "./protocol.js";

export const fenced = (text: string): string => `\`\`\`duress\n${text}\n\`\`\``;

export function overClause(dimensions: readonly Dimension[]): string {
  const names = dimensions.map(({ name }) => name);
  return names.length === 0 ? "" : names.length === 1 ? `over ${names[0]}` : `over (${names.join(", ")})`;
}

/** `over (grade, t) in USD` */
export function typeText({ holds, dimensions }: Type): string {
  const unit = holds.kind === "number" && holds.unit ? formatUnit(holds.unit) : "";
  const kind = holds.kind === "number" || holds.kind === "unknown" ? "" : `(${nameOf(holds).replaceAll("`", "")})`;
  return [overClause(dimensions), unit && `in ${unit}`, kind].filter(Boolean).join(" ");
}

/** In a comment, indented lines are a formula or code unless they go on with an item of a list. */
export function markdownOf({ text, examples }: Comment): string {
  return [proseOf(text), ...examples.map((example) => `Example:\n${fenced(example.code)}`)]
    .filter(Boolean)
    .join("\n\n");
}

function commentOn(analysis: Analysis, { statement, block, span }: Declaration): Comment {
  const imported = statement.kind === "import" && analysis.modules.get(span.source.path)?.imports.get(statement);
  if (imported) return documentFile(imported.file);
  // The comment above a function's first line is the function's, and not its parameters'.
  const { text } = span.source;
  const isOnFirstLine = block && text.lastIndexOf("\n", span.start) < block.span.start;
  return splitComment(isOnFirstLine ? undefined : documentationOf(block === statement ? span : statement.span));
}

export function callableOf(statement: StatementOf<"fn" | "model" | "shock">): Callable {
  const { name, parameters, span } = statement;
  return {
    name: name.text,
    parameters: parameters.map(parameterText),
    documentation: markdownOf(splitComment(documentationOf(span))) || undefined,
  };
}

/** The labels that are known without data, as they are written. A long range gives its first ones. */
export function labelsOf(dimension: Dimension, most = 200): string[] {
  const { domain } = familyOf(dimension);
  if (domain.kind === "labels") return (domain.labels ?? []).map(quoted);
  if (domain.kind === "numbers") return domain.numbers.map(String);
  if (domain.kind !== "range" && domain.kind !== "periods") return [];
  return Array.from({ length: Math.min(most, domain.last - domain.first + 1) }, (_, at) =>
    domain.kind === "range" ? String(domain.first + at) : formatPeriod(domain.first + at, domain.frequency),
  );
}

function extentOf(dimension: Dimension): string {
  const { domain } = familyOf(dimension);
  if (domain.kind === "periods" || domain.kind === "range") {
    const ends = [domain.first, domain.last].map((end) =>
      domain.kind === "range" ? end : formatPeriod(end, domain.frequency),
    );
    return `${code(ends.join(".."))}, ${counted(domain.last - domain.first + 1, domain.kind === "range" ? "label" : "period")}`;
  }
  if (domain.kind === "labels" && !domain.labels) return "Its labels come from the data.";
  const labels = labelsOf(dimension);
  return labels.length > 0 ? `${counted(labels.length, "label")}: ${listed(labels.map(code))}` : "";
}

export function kindOf({ entity, declaration }: Meaning): SymbolKind {
  if (declaration) return declaration.kind;
  return entity.kind === "dimension" || entity.kind === "unit" || entity.kind === "scenario" ? entity.kind : "variable";
}

const MOST_SHOWN = 100;

/** One line of Duress, or nearly: the declaration without its body, with what was inferred. */
export function headingOf(analysis: Analysis, meaning: Meaning): string {
  const { name, entity, declaration } = meaning;
  const statement = declaration?.statement;
  const type = typeOf(analysis, meaning);
  const typed = `${name} ${type ? typeText(type) : ""}`.trimEnd();
  if (!statement)
    return kindOf(meaning) === "variable" ? typed : `${entity.kind === "dimension" ? "dim" : entity.kind} ${name}`;
  if (declaration.block === statement) return typed;
  const written = textOf(statement.span);
  const isShort = written.length <= MOST_SHOWN && !written.includes("\n");
  switch (statement.kind) {
    case "fn":
    case "model":
    case "shock":
      return `${statement.kind} ${labelOf(callableOf(statement))}`;
    case "table":
      return `${statement.rows ? "portfolio" : "data"} ${name}`;
    case "estimate":
      return `estimate ${name} by ${statement.method.text}`;
    case "scenario":
      return written.slice(0, written.indexOf("{")).trimEnd();
    case "dim":
      return `dim ${name}`;
    case "import":
    case "unit":
      return written;
    case "param": {
      const value = entity.kind === "variable" ? entity.variable.definition.span : statement.value.span;
      return `param ${typed}${isShort ? ` = ${textOf(value)}` : ""}`;
    }
    default:
      return entity.kind === "group" && isShort ? written : typed;
  }
}

export function documentationFor(analysis: Analysis, { entity, declaration }: Meaning): string {
  const dimension = dimensionIn(entity);
  const comment = declaration ? markdownOf(commentOn(analysis, declaration)) : "";
  return [comment, dimension && extentOf(dimension)].filter(Boolean).join("\n\n");
}
