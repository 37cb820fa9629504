// An explanation as text: the tree of a number's inputs, the split of its gap, and the tornado of its sensitivities.

import { describePlace } from "../diagnostics/diagnostic.js";
import { counted, listed } from "../diagnostics/wording.js";
import type { Attribution, Figure, Quotation, Sensitivities, Sensitivity, Step } from "../runtime/explain/answers.js";
import { printable, widthOf } from "./diagnostics.js";
import { decimalsFor, figure, MOST_DECIMALS, noiseFilter, wholeDigits } from "./figures.js";
import { gridLines, paint, wrapped, type TextStyle } from "./text-grid.js";

export interface ExplanationStyle extends TextStyle {
  /** Paths are shown from this folder, which ends in a slash. */
  readonly folder: string;
}

const DIGITS = 5;
const LEAST_ROOM = 40;
const HALF_BAR = 10;
export const MOST_BARS = 25;

function rounded(value: number): string {
  const decimals = value === 0 ? 0 : Math.min(MOST_DECIMALS, Math.max(0, DIGITS - wholeDigits(Math.abs(value))));
  return figure(value, decimals).replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
}

const inUnit = (text: string, unit: string): string => (["", "%"].includes(unit) ? text + unit : `${text} ${unit}`);
const signed = (value: number, text: string): string => (value > 0 ? `+${text}` : text);

function amount({ value, unit }: Pick<Figure, "value" | "unit">): string {
  return value === null ? "no value" : typeof value === "number" ? inUnit(rounded(value), unit) : String(value);
}

/** A label that is a bare number says little without its dimension, unless it is a year. */
export function cellTitle({ name, at }: Pick<Figure, "name" | "at">): string {
  const labels = Object.entries(at).map(([dimension, label]) =>
    /^-?[\d.]+$/.test(label) && !/^(19|20|21)\d\d$/.test(label) ? `${dimension} ${label}` : label,
  );
  if (labels.length === 0) return name;
  return /^[^\s()]+(\(.*\))?$/.test(name) ? `${name}[${labels.join(", ")}]` : `(${name})[${labels.join(", ")}]`;
}

export const headline = (subject: Figure): string =>
  `${cellTitle(subject)} = ${amount(subject)} in ${subject.scenario}`;

const fromFolder = (file: string, { folder }: ExplanationStyle): string =>
  file.startsWith(folder) ? file.slice(folder.length) : file;

function sourceOf({ file, line }: Quotation, style: ExplanationStyle): string {
  return file === "" || file.startsWith("--") ? file : `${fromFolder(file, style)}:${line}`;
}

/** Text with a faint remark after it, on the same line if there is room. */
function remarked(text: string, remark: string, room: number, style: TextStyle): string[] {
  const lines = wrapped(text, Math.max(LEAST_ROOM, room), "    ");
  if (remark === "") return lines;
  const faint = paint(style, "faint", `(${printable(remark)})`);
  const fits = widthOf(lines.at(-1)!) + widthOf(remark) + 4 <= room;
  return fits ? lines.with(-1, `${lines.at(-1)}  ${faint}`) : [...lines, `    ${faint}`];
}

function stepLines(step: Step, above: Step | undefined, room: number, style: ExplanationStyle): string[] {
  const { formulas, data, inputs, others, cut } = step;
  const scenario = above && step.scenario !== above.scenario ? ` in ${step.scenario}` : "";
  const title = above ? `${cellTitle(step)} = ${amount(step)}${scenario}` : headline(step);
  const [first] = formulas;
  const isPlainInput = formulas.length === 1 && inputs.length === 0 && !cut && above !== undefined;
  // A constant argument or a parameter says all in its value.
  const isBrief =
    isPlainInput &&
    ["parameter", "data", "equation"].includes(first.kind) &&
    !/[-+*/^(]/.test(first.text.slice(first.text.indexOf("=") + 3));
  const place = data && describePlace({ ...data, file: fromFolder(data.file, style) });
  const remarks = [
    place ?? (isBrief && `${first.kind === "parameter" ? "parameter, " : ""}${sourceOf(first, style)}`),
    step.solved && "solved",
    step.expected && "as expected before the announcement",
    cut === "repeated" && "opened elsewhere",
  ];
  const head = remarked(title + (cut === "depth" ? " …" : ""), remarks.filter(Boolean).join("; "), room, style);
  const shown = isBrief || cut || (data && first?.kind === "data") ? [] : formulas;
  const text = shown.flatMap((formula) => {
    const source = `${formula.kind === "change" ? "scenario, " : ""}${sourceOf(formula, style)}`;
    return remarked(formula.text, source, room - 3, style);
  });
  const branches = inputs.map((input) => stepLines(input, step, room - 3, style));
  if (others) {
    const total = others.total === undefined ? "" : `, together ${amount({ value: others.total, unit: step.unit })}`;
    const count =
      inputs.length > 0 ? counted(others.count, "other term") : `${counted(others.count, "term")}, too many to search`;
    branches.push([count + total]);
  }
  const rule = (piece: string): string => paint(style, "faint", piece);
  return [
    ...(above ? head : head.map((line) => paint(style, "bold", line))),
    ...text.map((line) => rule(branches.length > 0 ? "│  " : "   ") + line),
    ...branches.flatMap((lines, at) => {
      const [fork, stem] = at < branches.length - 1 ? ["├─ ", "│  "] : ["└─ ", "   "];
      return lines.map((line, place) => rule(place === 0 ? fork : stem) + line);
    }),
  ];
}

const isCut = (step: Step): boolean => step.cut === "depth" || step.inputs.some(isCut);

export function derivationLines(step: Step, style: ExplanationStyle): string[] {
  const more = "… has inputs of its own: explain it by name, or raise --depth.";
  return [...stepLines(step, undefined, style.width, style), ...(isCut(step) ? ["", paint(style, "faint", more)] : [])];
}

/** Figures of one column share their decimals. */
function column(values: readonly number[]): (value: number) => string {
  const clean = noiseFilter(values);
  const decimals = decimalsFor(values.map(clean));
  return (value) => signed(clean(value), figure(clean(value), decimals));
}

const headed = (name: string, unit: string): string => (unit === "" ? name : `${name} (${unit})`);

export function attributionLines(attribution: Attribution, style: ExplanationStyle): string[] {
  const { shocks, gap, gapUnit, baseline, unit, sampledOrders } = attribution;
  const from = `the baseline's ${amount({ value: noiseFilter([gap])(baseline), unit })}`;
  const title = gap === 0 ? `No gap to ${from}` : `The gap of ${inUnit(signed(gap, rounded(gap)), gapUnit)} to ${from}`;
  if (shocks.every(({ effect }) => effect === 0)) return [paint(style, "bold", printable(title))];
  const show = column([gap, ...shocks.map(({ effect }) => effect)]);
  const row = (text: string, source: string, effect: number, error?: number): string[] => [
    text,
    source,
    show(effect),
    ...(gap === 0 ? [] : [`${figure(Math.round((100 * effect) / gap) + 0, 0)}%`]),
    ...(sampledOrders ? [error === undefined ? "" : show(error).replace("+", "")] : []),
  ];
  const header = ["shock", "at", headed("effect", gapUnit), ...(gap === 0 ? [] : ["share"])];
  const rows = shocks.map((shock) => row(shock.text, sourceOf(shock, style), shock.effect, shock.standardError));
  const grid = {
    header: sampledOrders ? [...header, "standard error"] : header,
    rows: [...rows, row("total", "", gap)],
    labelColumns: 2,
  };
  const method = sampledOrders
    ? `Shapley values, sampled from ${counted(sampledOrders, "order")} of the ${shocks.length} shocks with a fixed seed.`
    : "Shapley values: each shock's effect, averaged over every order in which they could be added.";
  return [
    paint(style, "bold", printable(title)),
    ...gridLines(grid, style),
    ...(shocks.length > 1 ? wrapped(method, style.width).map((line) => paint(style, "faint", line)) : []),
  ];
}

function bar(effect: number, largest: number): string {
  const length = Math.round((Math.abs(effect) / largest) * HALF_BAR);
  const [left, right] = effect < 0 ? [length, 0] : [0, length];
  return `${"█".repeat(left).padStart(HALF_BAR)}│${"█".repeat(right).padEnd(HALF_BAR)}`;
}

/** The parameters that have a bar, with rounding noise taken for no effect. */
export function moving({ parameters, value }: Sensitivities): Sensitivity[] {
  const clean = noiseFilter([value, ...parameters.map(({ effect }) => effect ?? 0)]);
  return parameters.filter(({ effect }) => clean(effect ?? 0) !== 0);
}

function footnotes(answer: Sensitivities, shown: readonly Sensitivity[], notes: readonly string[]): string[] {
  const moved = moving(answer);
  const rest = answer.parameters.filter((one) => !moved.includes(one));
  const group = (label: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${label}: ${listed(names, 8)}.`] : [];
  const atZero = rest.filter(({ value, derivative }) => value === 0 && derivative);
  const slopeOf = (one: Sensitivity): string =>
    `${cellTitle(one)} (${inUnit(signed(one.derivative!, rounded(one.derivative!)), answer.effectUnit)} for ${inUnit("1", one.unit === "%" ? "pp" : one.unit)})`;
  const flat = rest.filter((one) => !atZero.includes(one) && one.method !== "none");
  const unknown = rest.filter(({ method }) => method === "none");
  const noted = (some: readonly Sensitivity[], lead: string): string[] =>
    [...new Set(some.map(({ note }) => note))].flatMap((note) =>
      group(note ? `${lead} (${note})` : lead, some.filter((one) => one.note === note).map(cellTitle)),
    );
  return [
    ...notes.map((note, at) => `[${at + 1}] ${note[0].toUpperCase()}${note.slice(1)}.`),
    ...(moved.length > shown.length
      ? [`${counted(moved.length - shown.length, "smaller effect")}: see --format json.`]
      : []),
    ...group("Zero, so with a slope but no rise", atZero.map(slopeOf)),
    ...noted(flat, "No effect"),
    ...noted(unknown, "No figure, so try --set"),
    ...group("Not used for this number", answer.unused),
  ];
}

export function tornadoLines(answer: Sensitivities, style: TextStyle): string[] {
  const shown = moving(answer).slice(0, MOST_BARS);
  const notes = [...new Set(shown.flatMap(({ note }) => note ?? []))];
  const [effect, elasticity] = (["effect", "elasticity"] as const).map((key) =>
    column(shown.map((one) => one[key] ?? 0)),
  );
  const rows = shown.map((one) => [
    cellTitle(one) + (one.note ? ` [${notes.indexOf(one.note) + 1}]` : ""),
    one.value === null ? "" : amount(one),
    effect(one.effect!),
    one.elasticity === null ? "" : elasticity(one.elasticity),
    bar(one.effect!, Math.abs(shown[0].effect!)),
  ]);
  const header = ["parameter", "value", headed("effect", answer.effectUnit), "elasticity", ""];
  const remarks = footnotes(answer, shown, notes).flatMap((note) => wrapped(note, style.width, "    "));
  return [
    paint(style, "bold", printable(headline(answer))),
    ...(shown.length > 0
      ? [
          "The effect of a 10% rise in each parameter, to first order.",
          "",
          ...gridLines({ header, rows, labelColumns: 1 }, style),
        ]
      : ["No parameter moves it by rising 10%."]),
    ...(remarks.length > 0 ? ["", ...remarks] : []),
  ];
}
