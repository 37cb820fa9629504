// Messages about names, declarations and calls: D3xx.

import { error, textOf, type Diagnostic, type Label, type Span } from "./diagnostic.js";
import { code, counted, didYouMean, grouped, listed, quoted } from "./wording.js";

interface Word {
  readonly text: string;
  readonly span: Span;
}

const noun = (space: string): string => (space === "value" ? "name" : space);
const shown = (span: Span): string => code(textOf(span));
const codes = (names: readonly string[]): string => listed(names.map(code));

/** What other tools call our functions. */
// prettier-ignore
const OTHER_NAMES: Readonly<Record<string, string>> = {
  ln: "log", avg: "mean", average: "mean", std: "sd", stdev: "sd", prod: "product", pnorm: "normal_cdf",
  normcdf: "normal_cdf", qnorm: "normal_quantile", norminv: "normal_quantile", clip: "clamp", sigmoid: "logistic",
  expit: "logistic", percentile: "quantile", isna: "is_missing", expectation: "mean",
};

export function unknownName(space: string, name: string, span: Span, known: string[], members: string[]): Diagnostic {
  const other = space === "function" && Object.hasOwn(OTHER_NAMES, name) ? [OTHER_NAMES[name]] : members;
  const fallback =
    space === "unit"
      ? `declare it: ${code(`unit ${name}`)}`
      : space === "scenario" && known.length > 0
        ? `the scenarios are ${codes(known)}`
        : undefined;
  const help = other.length > 0 ? `did you mean ${listed(other.map(code), 3, "or")}?` : didYouMean(name, known);
  return error("D301", `unknown ${noun(space)} ${code(name)}`, span, { help: help ?? fallback });
}

export function unknownMember(owner: string, space: string, member: Word, known: string[]): Diagnostic {
  const help = didYouMean(member.text, known) ?? (known.length > 0 ? `it has ${codes(known)}` : undefined);
  const what = space === "value" ? "member" : space;
  return error("D302", `${code(owner)} has no ${what} ${code(member.text)}`, member.span, { help });
}

export const noMembers = (span: Span): Diagnostic =>
  error("D303", `${shown(span)} has no members`, span, { help: "a dot follows a table, a model or an import" });

export const expectedName = (space: string, span: Span): Diagnostic =>
  error("D304", `expected the name of a ${space === "value" ? "variable" : space}`, span);

export function declaredTwice(name: string, span: Span, earlier: Span): Diagnostic {
  const [first, second] =
    span.source === earlier.source && span.start < earlier.start ? [span, earlier] : [earlier, span];
  return error("D305", `${code(name)} is declared twice`, [{ span: second }, { span: first, text: "first here" }]);
}

export function declarationsDiffer(name: string, span: Span, earlier?: Span): Diagnostic {
  const labels: Label[] = earlier ? [{ span }, { span: earlier, text: "first here" }] : [{ span }];
  return error("D306", `${code(name)} is already declared, and differently`, labels, {
    help: "units and dimensions of the same name are one and the same in all files",
  });
}

export const circularDeclaration = (name: string, span: Span): Diagnostic =>
  error("D307", `${code(name)} is declared in terms of itself`, span);

export function reservedName(name: string, span: Span): Diagnostic {
  const meaning = { t: "time; declare it with `time`", path: "the path; declare it with `simulate`" }[name];
  return error("D308", `${code(name)} is taken: it is ${meaning}`, span);
}

export function notADimension(span: Span, dimensions: string[], exists: boolean): Diagnostic {
  const help = exists
    ? `to group by its values, write ${code(`by ${textOf(span)}`)}`
    : (didYouMean(textOf(span), dimensions) ?? `declare it: ${code(`dim ${textOf(span)}`)}`);
  return error("D309", `${shown(span)} is not a dimension`, span, { help });
}

export const repeatedDimension = (span: Span): Diagnostic =>
  error("D310", `${shown(span)} is named twice`, span, {
    help: "give the second a role of its own: `dim to = rating`",
  });

export const noTime = (span: Span): Diagnostic =>
  error("D311", "this needs time, and the model has none", span, { help: "add a horizon: `time 2026Q1..2028Q4`" });

export const noPaths = (span: Span): Diagnostic =>
  error("D312", "this needs paths, and the model has none", span, { help: "add `simulate 10_000 paths seed 1`" });

export const notAUnit = (span: Span): Diagnostic =>
  error("D313", `${shown(span)} is not a unit`, span, { help: "write units as in `1e6 USD`, `EUR/tonne` or `m^2`" });

export const missingTimes = (span: Span, digits: string, name: Span): Diagnostic =>
  error("D314", `${shown(name)} is not a unit`, span, { help: `to multiply, write \`${digits} * ${textOf(name)}\`` });

export const numberTooLarge = (span: Span): Diagnostic =>
  error("D315", "this number is too large: the limit is about 1.8e308", span);

export const notCalled = (span: Span): Diagnostic =>
  error("D316", `${shown(span)} needs its arguments`, span, { help: `call it: \`${textOf(span)}(...)\`` });

export const notAValue = (span: Span, members: string[]): Diagnostic =>
  error("D317", `${shown(span)} is a group of values, not a value`, span, {
    help:
      members.length > 0
        ? `pick one: ${listed(
            members.map((name) => code(`${textOf(span)}.${name}`)),
            5,
            "or",
          )}`
        : undefined,
  });

export const notAFunction = (span: Span): Diagnostic =>
  error("D318", `${shown(span)} is a variable, not a function`, span, {
    help: `write a lag as \`${textOf(span)}[t-1]\`, and a product with \`*\``,
  });

const takes = (callee: string, names: string[]): string => `write ${code(`${callee}(${names.join(", ")})`)}`;

export const unknownParameter = (callee: string, name: Word, names: string[]): Diagnostic =>
  error("D319", `${code(callee)} has no parameter ${code(name.text)}`, name.span, {
    help: didYouMean(name.text, names) ?? takes(callee, names),
  });

export const positionalAfterNamed = (span: Span): Diagnostic =>
  error("D320", "this argument needs a name, as it follows a named one", span);

export const tooManyArguments = (callee: string, span: Span, names: string[]): Diagnostic =>
  error("D321", `too many arguments for ${code(callee)}`, span, { help: takes(callee, names) });

export const argumentTwice = (name: string, span: Span): Diagnostic =>
  error("D322", `${code(name)} is given twice`, span);

export const missingArguments = (callee: string, span: Span, missing: string[], names: string[]): Diagnostic =>
  error("D323", `${code(callee)} needs ${codes(missing)}`, span, { help: takes(callee, names) });

export const unexpectedClause = (callee: string, clause: string, span: Span): Diagnostic =>
  error("D324", `${code(callee)} takes no ${code(clause)}`, span);

export const needsOneDimension = (callee: string, clause: string, span: Span): Diagnostic =>
  error("D325", `${code(callee)} works along exactly one dimension`, span, {
    help: `write \`${callee}(x ${clause} t)\``,
  });

export const drawInExpression = (span: Span): Diagnostic =>
  error("D326", "a draw needs a name and a line of its own", span, {
    help: `write \`z ~ ${textOf(span)}\`, then use \`z\`; its name is what keeps its draws the same`,
  });

export const unknownDistribution = (span: Span, known: string[]): Diagnostic =>
  error("D327", `${shown(span)} is not a distribution`, span, {
    help: didYouMean(textOf(span), known) ?? `the distributions are ${codes(known)}`,
  });

export const recursiveCall = (kind: string, span: Span, chain: string[]): Diagnostic =>
  error(
    "D328",
    `a ${kind === "fn" ? "function" : kind} cannot call itself: ${[...chain, chain[0]].join(" → ")}`,
    span,
    {
      help: "write a recursion along a dimension: `x = x[n-1] * n`, with `init x = 1`",
    },
  );

export const callsTooDeep = (name: string, span: Span, limit: number): Diagnostic =>
  error("D329", `the call of ${code(name)} is nested too deeply: the limit is ${limit} levels`, span);

export const tooLarge = (span: Span, limit: number): Diagnostic =>
  error("D330", `with its calls written out, the program passes the limit of ${grouped(limit)} equations`, span);

export const modelInExpression = (span: Span, name: string): Diagnostic =>
  error("D331", `${code(name)} is a model, so it has no single value`, span, {
    help: `read one member, \`${name}(...).member\`, or name it on a line of its own, \`a = ${name}(...)\``,
  });

export const needsOneReturn = (name: string, span: Span): Diagnostic =>
  error("D332", `${code(name)} needs exactly one \`return\``, span);

export const badLeftSide = (span: Span, subscripted: boolean): Diagnostic =>
  error("D333", "this cannot be the left side of a definition", span, {
    help: subscripted
      ? "an equation holds for all labels and periods: drop the subscript, and use `if` or `init` for special cases"
      : "write a name; in an equation it may stand inside `log`, `logit`, `diff` or `dlog`",
  });

export const badInit = (word: string, span: Span): Diagnostic =>
  error("D334", `${code(word)} gives values of the variable itself`, span, {
    help: `write ${code(`${word} x = ...`)}`,
  });

export const initElsewhere = (word: string, name: string, span: Span): Diagnostic =>
  error("D335", `${code(name)} has no equation in this block`, span, { help: `put ${code(word)} beside the equation` });

const STATEMENTS: Readonly<Record<string, string>> = {
  table: "a table",
  column: "a column",
  options: "`with`",
  filter: "`where`",
  history: "`init from` or `track`",
  condition: "`minimise` or `maximise`",
};

export function misplaced(kind: string, block: string, span: Span): Diagnostic {
  const where = block === "file" ? "at the top of a file" : `inside ${code(block)}`;
  const help = kind === "column" && block === "file" ? "define a variable with `=`" : undefined;
  return error("D336", `${STATEMENTS[kind] ?? code(kind)} cannot stand ${where}`, span, { help });
}

export const unknownOption = (name: Word, known: string[]): Diagnostic =>
  error("D337", `unknown option ${code(name.text)}`, name.span, {
    help: didYouMean(name.text, known) ?? `the options are ${codes(known)}`,
  });

export const unknownType = (name: string, span: Span, known: string[]): Diagnostic =>
  error("D338", `unknown type ${code(name)}`, span, {
    help: didYouMean(name, known) ?? "a type is `number`, `text`, `bool`, `period`, a declared unit or a dimension",
  });

interface ColumnUse {
  readonly span: Span;
  readonly key: boolean;
  readonly across?: boolean;
  readonly header?: unknown;
  readonly filters?: unknown;
  readonly default?: unknown;
}

export function misusedColumn(column: ColumnUse, inPortfolio: boolean): Diagnostic | undefined {
  const refuse = (message: string): Diagnostic => error("D339", message, column.span);
  if (column.across && column.header) return refuse("a column comes `from` one header or runs `across` many, not both");
  if (column.key && column.default) return refuse("a key has no default");
  if (column.filters && (column.key || inPortfolio)) return refuse("this `where` needs a line of its own");
  return undefined;
}

export const badAcross = (span: Span): Diagnostic =>
  error("D340", "a wide file needs one key and one column that run `across`", span, {
    help: "for periods across the top, write `key t across` and `value: number across`",
  });

export const noColumns = (name: string, span: Span): Diagnostic =>
  error("D341", `${code(name)} declares no columns`, span, { help: "declare one as `balance: number`" });

export const cannotChange = (span: Span, table: boolean): Diagnostic =>
  error("D342", `${shown(span)} is not a variable that a scenario can change`, span, {
    help: table ? `change one of its columns, or write \`${textOf(span)} from "other.csv"\`` : undefined,
  });

export const notATable = (span: Span): Diagnostic =>
  error("D343", `${shown(span)} is not a \`data\` or \`portfolio\` block`, span);

export function notAParameter(name: string, span: Span, known: string[], equation?: Span): Diagnostic {
  const choices = known.length > 0 ? `the parameters are ${codes(known)}` : "this program has no `param`";
  const help = equation ? "put `param` before it" : (didYouMean(name, known) ?? choices);
  return error("D344", `${code(name)} is not a parameter, so it cannot be set`, equation ?? span, { help });
}

export const importCycle = (span: Span, chain: string[]): Diagnostic =>
  error("D345", `import cycle: ${[...chain, chain[0]].join(" → ")}`, span, {
    help: "files cannot import each other; move what both need into a third",
  });

export const noSuchLibrary = (span: Span, name: string, known: string[]): Diagnostic =>
  error("D346", `the standard library has no ${quoted(name)}`, span, {
    help: didYouMean(name, known, quoted) ?? `it has ${listed(known.map(quoted))}`,
  });

export const unknownScenario = (name: string, known: string[]): Diagnostic =>
  error("D347", `unknown scenario ${code(name)}`, undefined, {
    help: didYouMean(name, known) ?? `the scenarios are ${codes(known)}`,
  });

export const unbalanced = (
  span: Span,
  conditions: number,
  condition: string,
  unknowns: number,
  unknown: string,
): Diagnostic =>
  error(
    "D348",
    `this has ${counted(conditions, condition)} and ${counted(unknowns, unknown)}: there must be as many of each`,
    span,
  );

export const badCondition = (span: Span): Diagnostic =>
  error("D349", "`solve for` takes equations of the form `a == b`, or else one `minimise` or `maximise`", span);

export const noResidual = (span: Span): Diagnostic =>
  error("D350", `${shown(span)} has no residual`, span, {
    help: "a residual needs an equation, and a column of the same name in the table of `init from` or `track`",
  });

export const nothingInCommon = (span: Span): Diagnostic =>
  error("D351", `no column of ${shown(span)} has the name of a variable that is defined here`, span);

export const nothingTracked = (span: Span): Diagnostic =>
  error("D352", "`bootstrap` adds to the residuals of a tracked model, and these are not tracked", span, {
    help: "write `track history` in the model, in place of `init from history`",
  });

export const announcedSwap = (span: Span): Diagnostic =>
  error("D353", "only changes to variables can have an announcement date", span, {
    help: "in place of replacing a table's files, read the other file into a table of its own and set the columns from it",
  });

export const badWindowLength = (span: Span, limit: number): Diagnostic =>
  error("D354", `the number of periods must be written as a whole number, from 1 to ${grouped(limit)}`, span);

export const unknownMethod = (method: Word, known: readonly string[]): Diagnostic =>
  error("D355", `unknown estimator ${code(method.text)}`, method.span, {
    help: didYouMean(method.text, known) ?? `the estimators are ${codes(known)}`,
  });

export const nothingToFit = (span: Span, likelihood: boolean): Diagnostic =>
  error(
    "D356",
    `this block needs a \`coef\` to estimate, and ${likelihood ? "one `maximise`" : "an equation that uses it"}`,
    span,
  );

export const notObserved = (name: string, span: Span): Diagnostic =>
  error("D357", `${code(name)} has no observed values to fit`, span, {
    help: `add ${code(`init ${name} = ...`)} in the block`,
  });

export const misfit = (what: string, method: string, span: Span): Diagnostic =>
  error("D358", `${what} does not go with ${code(method)}`, span);

export const notAFit = (span: Span): Diagnostic =>
  error("D359", `${shown(span)} is not a regression that can be estimated again`, span);

export const onlyInScenario = (span: Span): Diagnostic =>
  error("D370", "a shock after `@` can change values, but not the fits or which data are read", span, {
    help: "apply it in a scenario, and scale that: `x@scenario(severity)`",
  });

export const cannotScale = (scenario: string, span: Span, step: Span): Diagnostic =>
  error(
    "D371",
    `${code(scenario)} cannot be scaled`,
    [{ span }, { span: step, text: "this applies in full or not at all" }],
    {
      help: "give a shock the size as a parameter, and write `x@shock(size)`",
    },
  );

export const notScenarios = (dimension: string, span: Span, label?: string): Diagnostic =>
  error(
    "D372",
    `after \`@\`, the labels of ${code(dimension)} must each name one scenario${label === undefined ? "" : `, and ${JSON.stringify(label)} does not`}`,
    span,
    {
      help: `list them, as in ${code(`dim ${dimension} = ["baseline", "adverse"]`)}`,
    },
  );

export const changesBaseline = (span: Span): Diagnostic =>
  error("D373", "the baseline is the model as written, so `scenario baseline` can hold only checks", span, {
    help: "change the model's own equation, or give the scenario another name",
  });

export const needsList = (span: Span): Diagnostic =>
  error("D374", "`in` takes a list and nothing more", span, {
    help: "to calculate with its result, put the test in brackets: `(x in [1, 2]) * 3`",
  });

export const notAParameterType = (span: Span): Diagnostic =>
  error("D375", "only a dimension can be the type of a parameter", span, {
    help: "leave it out: kinds and units are taken from the argument",
  });
