// Gathers a model's statements into one definition for each variable. A statement that cannot be translated is
// reported, and the rest are still read, so that all mistakes come in one go.

import * as messages from "../../diagnostics/bimets.js";
import type { Diagnostic, Source } from "../../diagnostics/diagnostic.js";
import { readBehavioural, readSample } from "./behavioural.js";
import { attempt } from "./parser.js";
import { splitStatements, type Statement } from "./statements.js";
import type { Branch, Definition, Expression, Fit, Model, Name } from "./syntax.js";

const isBehavioural = ({ keyword }: Statement): boolean => keyword === "BEHAVIORAL>" || keyword === "EQUATION>";
const isHead = (statement: Statement): boolean => statement.keyword === "IDENTITY>" || isBehavioural(statement);

/** Leaves out, and reports, the statements that belong under the other kind of head. */
function fitting(head: Statement, body: readonly Statement[], diagnostics: Diagnostic[]): Statement[] {
  return body.filter(({ keyword, span }) => {
    if (!keyword || keyword === "EQ>" || (keyword === "IF>") !== isBehavioural(head)) return true;
    diagnostics.push(messages.misplaced(span, isBehavioural(head) ? "IDENTITY>" : "BEHAVIORAL>"));
    return false;
  });
}

/** Each group starts with the line that names its variable, except perhaps the first. */
function grouped(statements: readonly Statement[]): Statement[][] {
  const groups: Statement[][] = [];
  for (const statement of statements) {
    if (groups.length === 0 || isHead(statement)) groups.push([]);
    groups.at(-1)!.push(statement);
  }
  return groups;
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
  const [equation, test] = [only("EQ>"), only("IF>")];
  if (!equation && body.every(({ keyword }) => keyword)) diagnostics.push(messages.noEquation(variable.span));
  const sides = equation && attempt(equation, diagnostics, (parser) => parser.equation());
  const condition = test && attempt(test, diagnostics, (parser) => parser.condition());
  if (!sides) return undefined;
  if (isLeftSide(sides.left, variable)) return test && !condition ? undefined : { ...sides, condition };
  diagnostics.push(messages.badLeftSide(sides.leftSpan, variable.name));
  return undefined;
}

function readHead(head: Statement, diagnostics: Diagnostic[]): { variable: Name; sample?: Fit["sample"] } | undefined {
  return attempt(head, diagnostics, (parser) => {
    const variable = parser.name();
    const sample = isBehavioural(head) && parser.skipWord("TSRANGE") ? readSample(parser) : undefined;
    parser.end(`${isBehavioural(head) && !sample ? "`TSRANGE`, or " : ""}a keyword such as \`EQ>\`, on a new line`);
    return { variable, sample };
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
    const { variable, sample } = readHead(head, diagnostics) ?? {};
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
    const own = fitting(head, unknown < 0 ? body : body.slice(0, unknown + 1), diagnostics);
    const branch = readBranch(variable, own, diagnostics);
    if (!branch) continue;
    if (definition.fit || (isBehavioural(head) && definition.branches.length > 0)) {
      diagnostics.push(messages.notAlone(variable.span, definition.variable.span));
      continue;
    }
    if (isBehavioural(head)) {
      const read = readBehavioural(variable, branch.right, own, diagnostics);
      if (read) definition.branches.push({ ...branch, right: read.right });
      definition.fit = read && { ...read.fit, sample };
      continue;
    }
    if (!branch.condition && unknown < 0 && definition.branches.length > 0)
      diagnostics.push(messages.overridden(variable.span, definition.variable.span));
    definition.branches.push(branch);
  }
  return { definitions: [...definitions.values()], epilogue };
}
