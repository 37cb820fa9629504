// Units of measure. Every value is held in base units, so a unit costs one multiplication as data come in and one as
// results go out. A unit also remembers the names it was written with, for messages and outputs.

export interface NamedUnit {
  readonly name: string;
  /** Base units in one of this unit. */
  readonly scale: number;
  /** The power of each base unit; empty for a plain number such as `%`. */
  readonly base: ReadonlyMap<string, number>;
}

export type Unit = readonly { readonly unit: NamedUnit; readonly power: number }[];

export const PLAIN: Unit = [];

export const BUILT_IN_UNITS: readonly NamedUnit[] = [
  { name: "%", scale: 0.01, base: new Map() },
  { name: "pp", scale: 0.01, base: new Map() },
  { name: "bp", scale: 0.0001, base: new Map() },
];

/** Powers such as a third must cancel although they are not exact. */
const tidy = (power: number): number => Math.round(power * 720720) / 720720;

export function baseOf(unit: Unit): Map<string, number> {
  const base = new Map<string, number>();
  for (const factor of unit) {
    for (const [name, power] of factor.unit.base) base.set(name, tidy((base.get(name) ?? 0) + power * factor.power));
  }
  return new Map([...base].filter(([, power]) => power !== 0));
}

export const isPlain = (unit: Unit): boolean =>
  unit.length === 0 || (unit.length === 1 ? unit[0].unit.base : baseOf(unit)).size === 0;
export const compatible = (a: Unit, b: Unit): boolean =>
  a === b ||
  (isPlain(a) && isPlain(b)) ||
  (a.length === b.length && a.every(({ unit, power }, at) => unit === b[at].unit && power === b[at].power)) ||
  isPlain(multiply(a, raise(b, -1)));

export function raise(unit: Unit, power: number): Unit {
  return power === 0 || unit.length === 0
    ? PLAIN
    : unit.map((factor) => ({ unit: factor.unit, power: tidy(factor.power * power) }));
}

export function multiply(a: Unit, b: Unit): Unit {
  const powers = new Map<NamedUnit, number>();
  for (const { unit, power } of [...a, ...b]) powers.set(unit, tidy((powers.get(unit) ?? 0) + power));
  return [...powers].filter(([, power]) => power !== 0).map(([unit, power]) => ({ unit, power }));
}

/** The unit of a product, as a reader expects it: a share of mEUR is in mEUR, and mEUR over EUR is a plain number. */
export function product(a: Unit, b: Unit): Unit {
  if (b.length === 0) return a;
  if (a.length + b.length === 1) return b[0].unit.base.size > 0 ? b : PLAIN;
  if (a.length === 1 && b.length === 1 && a[0].unit.base.size === 0) return product(PLAIN, b);
  if (a.length === 1 && b.length === 1 && b[0].unit.base.size === 0) return product(PLAIN, a);
  const unit = multiply(a, b).filter((factor) => factor.unit.base.size > 0);
  return isPlain(unit) ? PLAIN : unit;
}

export function scaleOf(unit: Unit): number {
  if (unit.length === 0) return 1;
  let above = 1;
  let below = 1;
  for (const { unit: named, power } of unit) {
    // Whole powers by multiplication: `**` may round differently from one JavaScript engine to the next.
    let factor = Number.isInteger(power) ? 1 : Number((named.scale ** Math.abs(power)).toPrecision(14));
    for (let count = 0; Number.isInteger(power) && count < Math.abs(power); count++) factor *= named.scale;
    if (power > 0) above *= factor;
    else below *= factor;
  }
  const scale = above / below;
  const round = Number(scale.toPrecision(1));
  return Math.abs(scale / round - 1) < 1e-15 ? round : scale;
}

/** Converts to base units and back. Dividing by 100 is exact where multiplying by 0.01 is not. */
export function conversion(unit: Unit): { toBase(value: number): number; fromBase(value: number): number } {
  const scale = scaleOf(unit);
  const parts = Math.round(1 / scale);
  return parts > 1 && 1 / parts === scale
    ? { toBase: (value) => value / parts, fromBase: (value) => value * parts }
    : { toBase: (value) => value * scale, fromBase: (value) => value / scale };
}

/** The value of a literal in base units; `5.2%` is the same double as `0.052`. */
export function literalValue(digits: string, unit: Unit): number {
  const [lead, shift] = scaleOf(unit).toExponential().split("e");
  if (lead !== "1") return Number(digits) * scaleOf(unit);
  const [mantissa, exponent = "0"] = digits.toLowerCase().split("e");
  return Number(`${mantissa}e${Number(exponent) + Number(shift)}`);
}

export function formatUnit(unit: Unit): string {
  const side = (sign: number): string[] =>
    unit
      .filter(({ power }) => power * sign > 0)
      .map(({ unit: { name }, power }) => (power * sign === 1 ? name : `${name}^${Number((power * sign).toFixed(3))}`));
  return unit.length === 0 ? "" : [side(1).join("*") || "1", ...side(-1)].join("/");
}
