// Holds the graph's derivatives to finite differences that are made as a user would, with `set`. All the parameters
// move at once, each by its own share, so two more evaluations test them all.

import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, explain, sensitivities } from "../../api/node.js";
import { restsOn } from "../../compiler/model.js";
import { textOf } from "../../diagnostics/diagnostic.js";
import { ROOT } from "../support.js";

const STEP = 1e-5;
const EXAMPLES = readdirSync(`${ROOT}examples`).filter((name) => existsSync(`${ROOT}examples/${name}/main.dur`));

/** The first output that is a number, in the last scenario, at the first label of each dimension but time. */
async function questionFor(program) {
  const { model, typing } = program;
  const { name } = model.outputs.find(
    ({ value }) => value.kind === "variable" && typing.types.get(value).holds.kind === "number",
  );
  const question = { name, scenario: model.scenarios.at(-1).name };
  return explain(program, question, { depth: 0 }).then(
    () => question,
    ({ diagnostics: [{ help }] }) => ({ ...question, name: help.replace("name it, as in ", "") }),
  );
}

function moved(definition, shares, step) {
  if (definition.kind === "list") return `[${definition.items.map((item, at) => moved(item, [shares[at]], step))}]`;
  return `(${textOf(definition.span)}) * ${1 + step * shares[0]}`;
}

test.each(EXAMPLES)(
  "%s",
  async (example) => {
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
    const difference = ((await valueAt(STEP)) - (await valueAt(-STEP))) / (2 * STEP);
    const terms = tested.map((one) => 10 * one.effect * shareOf(one));
    const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
    const error = Math.abs(terms.reduce((sum, term) => sum + term, 0) - difference);
    console.log(example, question, tested.length, answer.parameters.length, error / size, size, [
      ...new Set(answer.parameters.map((one) => one.note)),
    ]);
    expect(error).toBeLessThanOrEqual(1e-6 * size);
  },
  300_000,
);
