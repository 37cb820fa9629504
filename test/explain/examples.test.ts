// Holds the graph's derivatives to finite differences that are made as a user would, with `set`. All the parameters
// move at once, each by its own share, so two more evaluations test them all.

import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, explain, sensitivities } from "../../api/node.js";
import { restsOn } from "../../compiler/model.js";
import { textOf } from "../../diagnostics/diagnostic.js";
import { formatPeriod } from "../../grammar/period.js";
import { ROOT } from "../support.js";

const STEP = 1e-5;
const EXAMPLES = readdirSync(`${ROOT}examples`).filter((name) => existsSync(`${ROOT}examples/${name}/main.dur`));

/** The numeric output that rests on the most parameters, in the last scenario, early on and at the first labels. */
async function questionFor(program) {
  const { model, typing } = program;
  const parameters = model.variables.filter(
    (one) => one.role === "param" && typing.types.get(one).holds.kind === "number",
  );
  const uses = ({ value }) => parameters.filter((one) => restsOn(value, ({ variable }) => variable === one)).length;
  const [{ name, value }] = model.outputs
    .filter((one) => one.value.kind === "variable" && typing.types.get(one.value).holds.kind === "number")
    .toSorted((a, b) => uses(b) - uses(a));
  const { first, last, frequency } = model.time.domain;
  const isDated = typing.types.get(value).dimensions.includes(model.time);
  const at = isDated ? { t: formatPeriod(Math.min(first + 5, last), frequency) } : {};
  const question = { name, at, scenario: model.scenarios.at(-1).name };
  return explain(program, question, { depth: 0 }).then(
    () => question,
    ({ diagnostics: [{ help }] }) => ({ ...question, name: help.replace("name it, as in ", "") }),
  );
}

function moved(definition, shares, step) {
  if (definition.kind === "list") return `[${definition.items.map((item, at) => moved(item, [shares[at]], step))}]`;
  return `(${textOf(definition.span)}) * ${1 + step * shares[0]}`;
}

test.for(EXAMPLES)("%s", async (example, { skip }) => {
  const file = `${ROOT}examples/${example}/main.dur`;
  const simulates = (await compile(file)).model.path.declarations.length > 0;
  const options = simulates ? { paths: 50 } : {};
  const program = await compile(file, options);
  const question = await questionFor(program);
  const answer = await sensitivities(program, question, { threads: 1 });

  const literal = program.model.variables.filter(({ name, role, definition }) => {
    const cells = answer.parameters.filter((one) => one.name === name);
    const count = definition.kind === "list" ? definition.items.length : 1;
    const isSmooth = cells.length === count && cells.every(({ note }) => note === undefined);
    return role === "param" && isSmooth && !restsOn(definition, ({ kind }) => kind === "variable");
  });
  const shareOf = (one) => 0.5 + ((answer.parameters.indexOf(one) * 0.618) % 1);
  const tested = answer.parameters.filter(({ name }) => literal.some((variable) => variable.name === name));
  const valueAt = async (step) => {
    const set = literal.map(({ name, definition, over }) => {
      const cells = tested.filter((one) => one.name === name);
      const place = ({ at }) => over[0]?.domain.labels?.indexOf(Object.values(at)[0]) ?? Number(Object.values(at)[0]);
      return [name, moved(definition, cells.toSorted((a, b) => place(a) - place(b)).map(shareOf), step)];
    });
    return (await explain(await compile(file, { ...options, set: Object.fromEntries(set) }), question, { depth: 0 }))
      .value;
  };
  if (tested.every(({ effect }) => effect === 0)) skip("no parameter moves it smoothly");
  // Second-order, and only upward, since a count may stand at its least value.
  const difference = (4 * (await valueAt(STEP)) - (await valueAt(2 * STEP)) - 3 * answer.value) / (2 * STEP);
  const terms = tested.map((one) => 10 * one.effect * shareOf(one));
  const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
  const error = Math.abs(terms.reduce((sum, term) => sum + term, 0) - difference);
  expect(error).toBeLessThanOrEqual(1e-6 * size);
});
