// Signature help: the parameters of the call that the cursor stands in, and which of them is being written.

import type { Analysis } from "./analysis.js";
import { formsOf, labelOf, type Callable } from "./built-ins.js";
import { blockAt, pathBefore, type Bracket, type Cursor } from "./cursor.js";
import { callableOf } from "./describe.js";
import { fileOf, meaningsOf } from "./meanings.js";
import type { Signature } from "./protocol.js";

export const parameterName = (parameter: string): string => parameter.split(/[ ?.:]/)[0];

/** What a round bracket calls, if anything. */
export function calledBy(analysis: Analysis, cursor: Cursor, { at, starts }: Bracket): Callable | undefined {
  const { before } = cursor;
  const file = fileOf(analysis, cursor.source.path);
  const isDeclaration = at === 2 && ["fn", "model", "shock"].includes(before[0].image);
  if (before[at].image !== "(" || isDeclaration) return undefined;
  const isApplied = before[0].image === "apply" && at === cursor.brackets[0].at;
  const isSupposed =
    before.slice(0, at).findLast((token, place) => (at - place) % 2 === 0 && token.image !== ".")?.image === "@";
  const callee = pathBefore(
    cursor,
    at,
    isSupposed ? "supposed" : isApplied ? "shock" : "function",
    blockAt(cursor, file),
  );
  if (!callee) return undefined;
  const entity = meaningsOf(analysis, file, callee).at(0)?.entity;
  if (entity?.kind === "template") return callableOf(entity.statement);
  if (entity?.kind === "scenario") return { name: callee.name, parameters: ["severity"] };
  const forms = callee.owner ? [] : formsOf(callee.name);
  const reduces = before.slice(at).some(({ image }) => image === "over" || image === "by");
  const fitting = forms.filter(
    ({ parameters }) => parameters.length >= starts.length || parameters.at(-1)!.endsWith("..."),
  );
  return (reduces ? fitting.at(-1) : fitting[0]) ?? forms[0];
}

export function signature(analysis: Analysis, cursor: Cursor): Signature | undefined {
  for (const bracket of cursor.within === "comment" ? [] : cursor.brackets.toReversed()) {
    const callable = calledBy(analysis, cursor, bracket);
    if (!callable) continue;
    const { name, parameters, documentation } = callable;
    const [first, second] = cursor.before.slice(bracket.starts.at(-1));
    const named = second?.image === ":" ? parameters.map(parameterName).indexOf(first.image) : -1;
    let end = name.length - 1;
    return {
      label: labelOf(callable),
      parameters: parameters.map(({ length }) => ({ start: end + 2, end: (end += 2 + length) })),
      active: named >= 0 ? named : Math.max(0, Math.min(bracket.starts.length, parameters.length) - 1),
      documentation,
    };
  }
  return undefined;
}
