// Writes the translated program: the time line, the database, the exogenous variables, the equations and the outputs.

import { quoted } from "../../diagnostics/wording.js";
import { formatPeriod, type Frequency } from "../../grammar/period.js";
import { equationInLevels, equationInSameUnits, residualOf } from "./equations.js";
import { estimateLines, nameFit } from "./estimates.js";
import { group, indent, JOINT, linesOf } from "./layout.js";
import { equationLines, layoutOf } from "./print.js";
import { replaceNames, type Definition, type Expression, type Model, type Name, type Paragraph } from "./syntax.js";
import type { Variable } from "./variables.js";

export interface Horizon {
  readonly frequency: Frequency;
  readonly first: number;
  readonly last: number;
}

export interface Setting {
  readonly horizon: Horizon;
  readonly track: boolean;
  /** The database as the program is to refer to it, the options of its `with` line, and its column of periods. */
  readonly path: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly periodHeader: string;
  readonly variables: ReadonlyMap<string, Variable>;
  /** Hands out a name that is not in use. */
  nameOf(wanted: string): string;
}

/** Lines with no blank line between them. */
type Block = readonly string[];

const MARGIN = "  ";

const comments = (lines: Paragraph, margin = ""): Block => lines.map((line) => `${margin}# ${line}`.trimEnd());
const spaced = (blocks: readonly Block[]): Block =>
  blocks.filter((block) => block.length > 0).flatMap((block, at) => (at > 0 ? ["", ...block] : block));
const renaming = (written: string, { name }: Variable): string[] =>
  name === written ? [] : [`\`${written}\` in the bimets model.`];

function database({ path, options, periodHeader, variables }: Setting): Block {
  const from = (name: string, header: string): string => (name === header ? "" : ` from ${quoted(header)}`);
  const given = Object.entries(options).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  const body = [
    ...(given.length > 0 ? [`with ${given.join(", ")}`] : []),
    `key t${from("t", periodHeader)}`,
    ...[...variables.values()].flatMap(({ name, header }) => (header ? `${name}: number${from(name, header)}` : [])),
  ];
  return [`data history from ${quoted(path)} {`, ...body.map((line) => MARGIN + line), "}"];
}

/** A closing comment such as `g - Government spending` documents the exogenous variable that it starts with. */
function subjectOf(comment: string, { variables }: Setting): string | undefined {
  const name = /^(\S+?)(?: +-|:) /.exec(comment)?.[1];
  return name !== undefined && variables.get(name)?.exogenous ? name : undefined;
}

function parameters(epilogue: readonly Paragraph[], setting: Setting): Block {
  const described = epilogue.flat().map((comment) => ({ comment, subject: subjectOf(comment, setting) }));
  return [...setting.variables].flatMap(([written, variable]) => {
    if (!variable.exogenous) return [];
    const own = described.filter(({ subject }) => subject === written);
    const documentation = own.map(({ comment }) => comment.slice(written.length).replace(/^ *[-:] +/, ""));
    const declaration = `param ${variable.name} = history.${variable.name}`;
    return [...comments([...documentation, ...renaming(written, variable)]), declaration];
  });
}

interface Written {
  /** The lines inside `solve`. */
  readonly solved: Block;
  /** A residual that `track` would measure in other units than bimets does. */
  readonly residual: Block;
  readonly outputs: Block;
}

function equation(definition: Definition, { variables, track, nameOf, horizon }: Setting): Written {
  const variable = variables.get(definition.variable.name)!;
  const named = (name: string): Name => ({ ...definition.variable, name });
  const fit = definition.fit && nameFit(definition.fit, nameOf(`${variable.name}_fit`), variables);
  /** Outside its block, a coefficient is a member of the fit. */
  const renamer =
    (spell: (variable: Variable) => string, prefix = "") =>
    (expression: Expression): Expression =>
      replaceNames(expression, (name) => {
        if (name.isCoefficient) return named(prefix + fit!.names.get(name.name));
        return variables.has(name.name) ? named(spell(variables.get(name.name)!)) : name;
      });
  const inModel = renamer(({ name }) => name);
  const onData = renamer(({ name, exogenous }) => (exogenous ? name : `history.${name}`), `${fit?.name}.`);
  const branchesWith = (rename: typeof inModel): Definition["branches"] =>
    definition.branches.map(({ condition, left, right }) => ({
      condition: condition && rename(condition),
      left: rename(left),
      right: rename(right),
    }));
  const branches = branchesWith(inModel);
  const stored = named(`history.${variable.name}`);
  const direct = equationInSameUnits(branches, stored);
  const residual = track && !direct ? named(nameOf(`${variable.name}_residual`)) : undefined;
  const inLevels = (own: Definition["branches"]): Block =>
    equationLines(equationInLevels(named(variable.name), own, stored, residual), MARGIN);

  function lines(): Block {
    if (!fit || fit.coefficients.length === 0) return direct ? equationLines(direct, MARGIN) : inLevels(branches);
    const block = { ...fit, instruments: fit.instruments?.map(inModel) };
    if (direct) return estimateLines(block, direct, horizon.frequency);
    // Inverting the left side would change the regression, so it gets a variable of its own.
    const [{ left, right }] = branches;
    const side = named(nameOf(`${variable.name}_left`));
    return [
      ...estimateLines(block, { left: side, right }, horizon.frequency, onData(definition.branches[0].left)),
      ...inLevels([{ left, right: side }]),
    ];
  }

  const solved = [
    ...comments([...definition.documentation, ...renaming(definition.variable.name, variable)], MARGIN),
    ...lines(),
  ];
  const outputs = [
    ...(fit?.coefficients.length ? [`output ${fit.name}`] : []),
    ...[...(fit?.restricted ?? [])].flatMap(([name, value]) =>
      equationLines({ left: named(`output ${nameOf(`${variable.name}_${name}`)}`), right: onData(value) }, ""),
    ),
  ];
  if (!residual) return { solved, residual: [], outputs };
  const value = group("(", indent(JOINT, layoutOf(residualOf(branchesWith(onData)))), JOINT, ")@baseline");
  const documentation = `The tracking residual of \`${variable.name}\`, in the units of its left side in the bimets model.`;
  return { solved, residual: [...comments([documentation]), ...linesOf([residual.name, " = ", value], "")], outputs };
}

export function writeProgram({ definitions, epilogue }: Model, setting: Setting): string {
  const { first, last, frequency } = setting.horizon;
  const equations = definitions.map((definition) => equation(definition, setting));
  const body = definitions.flatMap(({ preamble }, at) => [
    ...(at > 0 ? preamble.map((paragraph) => comments(paragraph, MARGIN)) : []),
    equations[at].solved,
  ]);
  const hasHistory = [...setting.variables.values()].some(({ exogenous, header }) => !exogenous && header);
  const blocks = [
    ...definitions[0].preamble.map((paragraph) => comments(paragraph)),
    [`time ${formatPeriod(first, frequency)}..${formatPeriod(last, frequency)}`],
    database(setting),
    parameters(epilogue, setting),
    hasHistory ? [setting.track ? "track history" : "init from history"] : [],
    ["solve {", ...spaced(body), "}"],
    ...equations.map(({ residual }) => residual),
    equations.flatMap(({ outputs }) => outputs),
    definitions.map(({ variable }) => `output ${setting.variables.get(variable.name)!.name}`),
    ...epilogue.map((paragraph) => comments(paragraph.filter((comment) => !subjectOf(comment, setting)))),
  ];
  return `${spaced(blocks).join("\n")}\n`;
}
