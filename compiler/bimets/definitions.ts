// Gathers a model's statements into one definition for each variable. A statement that cannot be translated is
// reported, and the rest are still read, so that all mistakes come in one go.

import * as messages from "../../diagnostics/bimets.js";
import { DuressError, type Diagnostic, type Source } from "../../diagnostics/diagnostic.js";
import { Parser } from "./parser.js";
import { splitStatements, type Statement } from "./statements.js";
import type { Branch, Definition, Expression, Model, Name } from "./syntax.js";

const isBehavioural = ({ keyword }: Statement): boolean => keyword === "BEHAVIORAL>" || keyword === "EQUATION>";
const isHead = (statement: Statement): boolean => statement.keyword === "IDENTITY>" || isBehavioural(statement);

/** Each group starts with the line that names its variable, except perhaps the first. */
function grouped(statements: readonly Statement[]): Statement[][] {
  const groups: Statement[][] = [];
  for (const statement of statements) {
    if (groups.length === 0 || isHead(statement)) groups.push([]);
    groups.at(-1)!.push(statement);
  }
  return groups;
}

function attempt<T>({ lines }: Statement, diagnostics: Diagnostic[], parse: (parser: Parser) => T): T | undefined {
  try {
    return parse(new Parser(lines, diagnostics));
  } catch (failure) {
    if (!(failure instanceof DuressError)) throw failure;
    diagnostics.push(...failure.diagnostics);
    return undefined;
  }
}

function isLeftSide(left: Expression, { name }: Name): boolean {
  const invertible =
    (left.kind === "call" && left.name !== "abs") || (left.kind === "window" && !left.name.startsWith("moving"));
  const inner = invertible ? left.operands[0] : left;
  return inner.kind === "name" && inner.name === name;
}

function readBranch(variable: Name, body: readonly Statement[], diagnostics: Diagnostic[]): Branch | undefined {
  const only = (keyword: Statement["keyword"]): Statement | undefined => {
    const [first, ...others] = body.filter((statement) => statement.keyword === keyword);
    for (const other of others) diagnostics.push(messages.repeatedKeyword(other.span, first.span));
    return first;
  };
  for (const { keyword, span } of body)
    if (keyword && keyword !== "EQ>" && keyword !== "IF>") diagnostics.push(messages.misplaced(span, "BEHAVIORAL>"));
  const [equation, test] = [only("EQ>"), only("IF>")];
  if (!equation && body.every(({ keyword }) => keyword)) diagnostics.push(messages.noEquation(variable.span));
  const sides = equation && attempt(equation, diagnostics, (parser) => parser.equation());
  const condition = test && attempt(test, diagnostics, (parser) => parser.condition());
  if (!sides) return undefined;
  if (isLeftSide(sides.left, variable)) return test && !condition ? undefined : { ...sides, condition };
  diagnostics.push(messages.badLeftSide(sides.leftSpan, variable.name));
  return undefined;
}

function readVariable(head: Statement, diagnostics: Diagnostic[]): Name | undefined {
  return attempt(head, diagnostics, (parser) => {
    const variable = parser.name();
    if (isBehavioural(head)) diagnostics.push(messages.behavioural(variable.span, variable.name));
    else parser.end("a keyword such as `EQ>`, on a new line");
    return variable;
  });
}

export function readModel(source: Source, diagnostics: Diagnostic[]): Model {
  const { statements, epilogue } = splitStatements(source, diagnostics);
  const definitions = new Map<string, Definition>();
  for (const group of grouped(statements)) {
    const [head, ...body] = group;
    if (!isHead(head)) {
      if (head.keyword) diagnostics.push(messages.misplaced(head.span, "IDENTITY>"));
      continue;
    }
    const variable = readVariable(head, diagnostics);
    if (!variable) continue;
    const definition = definitions.get(variable.name) ?? { variable, branches: [], documentation: [], preamble: [] };
    definitions.set(variable.name, definition);
    definition.preamble.push(...head.preamble);
    definition.documentation.push(
      ...head.documentation,
      ...body.flatMap(({ preamble, documentation }) => [...preamble.flat(), ...documentation]),
    );
    // What follows an unknown keyword may belong to another variable, if that was a slip for `IDENTITY>`.
    const unknown = body.findIndex(({ keyword }) => !keyword);
    const own = unknown < 0 ? body : body.slice(0, unknown + 1);
    const branch = isBehavioural(head) ? undefined : readBranch(variable, own, diagnostics);
    if (!branch) continue;
    if (!branch.condition && unknown < 0 && definition.branches.length > 0)
      diagnostics.push(messages.overridden(variable.span, definition.variable.span));
    definition.branches.push(branch);
  }
  return { definitions: [...definitions.values()], epilogue };
}
