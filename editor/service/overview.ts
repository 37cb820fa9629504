// What is shown beside a file as a whole: its outline, its inferred dimensions and its parameters.

import { dimensionsOf } from "../../compiler/model.js";
import { inheritedDimensions } from "../../compiler/resolve/equations.js";
import { textOf, type Span } from "../../diagnostics/diagnostic.js";
import { documentationOf, type SourceFile, type Statement } from "../../grammar/syntax.js";
import { NumberLiteral } from "../../grammar/tokens.js";
import type { Analysis } from "./analysis.js";
import { overClause } from "./describe.js";
import { isLibrary, remembered } from "./files.js";
import { fileOf, meaningsOf, scopesOf, typeOf } from "./meanings.js";
import { namesOf, type Declaration } from "./names.js";
import type { InlayHint, NumberParameter, OutlineEntry, Range, SymbolKind } from "./protocol.js";

const rangeOf = ({ start, end }: Span): Range => ({ start, end });

export function outline(file: SourceFile): OutlineEntry[] {
  const declared = new Map<Statement, Declaration[]>();
  for (const declaration of namesOf(file).declarations.values()) {
    if (declaration.block !== declaration.statement)
      remembered(declared, declaration.statement, () => []).push(declaration);
  }
  const entriesOf = (statement: Statement): OutlineEntry[] => {
    const entry = (
      name: string,
      kind: SymbolKind,
      selection: Span,
      children: OutlineEntry[] = [],
      whole = statement.span,
    ): OutlineEntry => ({
      name: name.trim() || kind,
      kind,
      ...rangeOf(whole),
      selection: rangeOf(selection),
      children,
    });
    const own = declared.get(statement) ?? [];
    const inner = "body" in statement ? statement.body.flatMap(entriesOf) : [];
    if (statement.kind === "check") return [entry(statement.name.text, "check", statement.name.span)];
    if (statement.kind === "output" && !statement.value)
      return [entry(textOf(statement.left.span), "output", statement.left.span)];
    if (statement.kind === "solve" || statement.kind === "coef")
      return [...own.map(({ name, kind, span }) => entry(name, kind, span, [], span)), ...inner];
    return own.map(({ name, kind, span }) => entry(name, kind, span, inner));
  };
  return file.statements.flatMap(entriesOf);
}

/** None where the line or its table already says it, in a function, or where the uses of a model differ. */
export function inlayHints(analysis: Analysis, path: string): InlayHint[] {
  const file = fileOf(analysis, path);
  return namesOf(file).mentions.flatMap((mention): InlayHint[] => {
    const { block, declares } = mention;
    const statement = declares?.statement;
    if (!statement || !("left" in statement) || statement.kind === "change" || statement.over || block?.kind === "fn")
      return [];
    const types = meaningsOf(analysis, file, mention).map((meaning) => typeOf(analysis, meaning));
    const texts = new Set(
      types.map((type) => (type && type.holds.kind !== "unknown" ? overClause(type.dimensions) : "")),
    );
    const [text] = texts;
    if (texts.size > 1 || !text) return [];
    const table = block && analysis.model?.tables.find(({ span }) => span === block.name.span);
    const evident = table ? dimensionsOf(table) : inheritedDimensions(scopesOf(analysis, file, block)[0]);
    return types[0]!.dimensions.every((dimension) => evident.includes(dimension))
      ? []
      : [{ offset: statement.left.span.end, text }];
  });
}

const SIGNED_NUMBER = new RegExp(`^-?\\s*(?:${(NumberLiteral.PATTERN as RegExp).source})`);

/** A parameter that an importer sets is found where it is set. */
export function parameters({ model }: Analysis): NumberParameter[] {
  return (model?.variables ?? []).flatMap(({ name, role, definition, span: declared }): NumberParameter[] => {
    const { span } = definition;
    const number =
      definition.kind === "apply" && definition.operation === "negate" ? definition.operands[0] : definition;
    const digits = role === "param" && number.kind === "number" && SIGNED_NUMBER.exec(textOf(span))?.[0];
    if (!digits || isLibrary(span.source.path)) return [];
    return [
      {
        name,
        path: span.source.path,
        start: span.start,
        end: span.start + digits.length,
        value: Number(digits.replace(/[\s_]/g, "")),
        suffix: textOf(span).slice(digits.length),
        documentation: documentationOf(span) ?? documentationOf(declared),
      },
    ];
  });
}
