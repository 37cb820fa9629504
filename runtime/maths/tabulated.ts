// Routines that look a function up: a table holds its Taylor series at many points, and an element takes the nearest.
// Each thread fills its table at first use from the function's general routine, which also serves all other operands.

import { threadBase, type FunctionBuilder, type ModuleBuilder } from "../wasm/builder.js";
import { f64, f64x2, i32, i32x4, v128, type I32, type V128 } from "../wasm/instructions.js";
import { Arithmetic } from "./arithmetic.js";
import { loadVectors, storeVectors, UNARY_PARAMETERS, VECTOR_BYTES, type UnaryKernel } from "./elementwise.js";
import { pickWords } from "./philox.js";
import { CARRIED, LISTED, scratch, TABLE } from "./scratch.js";

const ELEMENT_BYTES = VECTOR_BYTES / 2;
const ROW_BYTES = TABLE.terms * ELEMENT_BYTES;
/** The general routines take a multiple of this. */
const STEP_BYTES = 4 * VECTOR_BYTES;

export interface Tabulated {
  /** Where the table lies in the thread's scratch space. */
  readonly table: number;
  /** What the table is a function of. */
  reduce(arithmetic: Arithmetic, x: V128): V128;
  /** The table serves these reduced operands, and NaN. */
  readonly range: { readonly least: number } | { readonly most: number };
  /** The nearest point, and a vector in which that point's row number starts at bit `rowBit`. */
  nearest(arithmetic: Arithmetic, reduced: V128): [point: V128, row: V128];
  readonly rowBit: number;
  /** An operand that reduces to each point, from a count of the points. */
  operandAt(arithmetic: Arithmetic, count: V128): V128;
  /** The coefficients at a point, from the general routine's value for that operand. */
  series(arithmetic: Arithmetic, point: V128, value: V128): V128[];
  /** The result for `x`, from the sum of the series. */
  restore(arithmetic: Arithmetic, sum: V128, x: V128): V128;
}

/** Leaves a row's offset in the lower word of each lane. Any bits lead to some row. */
function offsetOf({ and, shiftLeft, shiftRight }: Arithmetic, { rowBit }: Tabulated, row: V128): V128 {
  const up = Math.log2(ROW_BYTES) - rowBit;
  return and(up > 0 ? shiftLeft(row, up) : shiftRight(row, -up), BigInt((TABLE.rows - 1) * ROW_BYTES));
}

function writeTable(code: FunctionBuilder, formula: Tabulated, general: UnaryKernel): void {
  const arithmetic = new Arithmetic(code);
  const bytes = i32.const(TABLE.rows * ELEMENT_BYTES);
  const count = code.let(v128.const(Float64Array.of(0, 1)));
  code.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
    code.emit(v128.store(i32.add(threadBase, offset), formula.operandAt(arithmetic, count), LISTED.operands));
    code.set(count, arithmetic.add(count, 2));
  });
  code.emit(general.call(scratch(LISTED.results), scratch(LISTED.operands), bytes));
  code.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
    const [x, value] = [LISTED.operands, LISTED.results].map((list) =>
      code.let(v128.load(i32.add(threadBase, offset), list)),
    );
    const [point, row] = formula.nearest(arithmetic, code.let(formula.reduce(arithmetic, x)));
    const terms = formula.series(arithmetic, point, value).map((term) => code.let(term));
    for (const lane of [0, 1]) {
      const start = code.let(i32.add(scratch(formula.table), i32x4.lane(offsetOf(arithmetic, formula, row), 2 * lane)));
      terms.forEach((term, power) => code.emit(f64.store(start, f64x2.lane(term, lane), power * ELEMENT_BYTES)));
    }
  });
  code.emit(i32.store(threadBase, i32.const(1), formula.table + TABLE.isFilled));
}

const isOutside = ({ less }: Arithmetic, { range }: Tabulated, reduced: V128): V128 =>
  "least" in range ? less(reduced, range.least) : less(range.most, reduced);

/** Leaves each element's distance from its point in the target, and returns whether some element has none. */
function writeLocating(code: FunctionBuilder, formula: Tabulated, target: I32, source: I32, bytes: I32): I32 {
  const arithmetic = new Arithmetic(code);
  const { range } = formula;
  const [further, limit] = "least" in range ? [f64x2.pmin, range.least] : [f64x2.pmax, range.most];
  const furthest = code.let(f64x2.const(limit));
  code.loop(i32.const(0), bytes, STEP_BYTES, (offset) => {
    const reduced = loadVectors(code, i32.add(source, offset), 4).map((x) => code.let(formula.reduce(arithmetic, x)));
    const nearest = reduced.map((one) => formula.nearest(arithmetic, one));
    for (const one of reduced) code.set(furthest, further(furthest, one));
    const distances = nearest.map(([point], at) => arithmetic.subtract(reduced[at], point));
    storeVectors(code, i32.add(target, offset), distances);
    const rows = nearest.map(([, row]) => offsetOf(arithmetic, formula, row));
    storeVectors(code, i32.add(scratch(CARRIED[0]), offset), rows);
  });
  return v128.anyTrue(isOutside(arithmetic, formula, furthest));
}

/** An element's even and odd powers are summed side by side, so that a row is loaded as it lies. */
function writeSums(code: FunctionBuilder, formula: Tabulated, target: I32, source: I32, bytes: I32): void {
  const arithmetic = new Arithmetic(code);
  const { keep, add, multiply } = arithmetic;
  const table = code.let(scratch(formula.table));
  function sumOf(distance: V128, rows: I32, start: number): V128 {
    const squares = keep(multiply(distance, distance));
    const [first, second] = [0, 1].map((lane) => {
      const square = keep(pickWords(squares, squares, lane === 0 ? [0, 1, 0, 1] : [2, 3, 2, 3]));
      const terms = loadVectors(code, i32.add(table, i32.load(rows, start + lane * ELEMENT_BYTES)), TABLE.terms / 2);
      return keep(terms.reduceRight((sum, term) => add(multiply(sum, square), term)));
    });
    const [even, odd] = [pickWords(first, second, [0, 1, 4, 5]), pickWords(first, second, [2, 3, 6, 7])];
    return add(even, multiply(odd, distance));
  }
  code.loop(i32.const(0), bytes, STEP_BYTES, (offset) => {
    const [results, operands, rows] = [target, source, threadBase].map((base) => code.let(i32.add(base, offset)));
    for (let at = 0; at < STEP_BYTES; at += VECTOR_BYTES) {
      const sum = keep(sumOf(keep(v128.load(results, at)), rows, CARRIED[0] + at));
      code.emit(v128.store(results, formula.restore(arithmetic, sum, v128.load(operands, at)), at));
    }
  });
}

/** Lists the pairs that hold an operand outside the table, and hands them to the general routine. */
function writeOthers(
  code: FunctionBuilder,
  formula: Tabulated,
  general: UnaryKernel,
  [target, source, bytes]: readonly I32[],
): void {
  const arithmetic = new Arithmetic(code);
  const outside = (x: V128): V128 => isOutside(arithmetic, formula, formula.reduce(arithmetic, x));
  const end = code.let(threadBase);
  code.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
    const [x] = loadVectors(code, i32.add(source, offset), 1);
    code.emit([v128.store(end, x, LISTED.operands), i32.store(end, offset, LISTED.offsets)]);
    code.set(end, i32.add(end, i32.mul(v128.anyTrue(outside(x)), i32.const(VECTOR_BYTES))));
  });
  const padded = i32.and(i32.add(i32.sub(end, threadBase), i32.const(STEP_BYTES - 1)), i32.const(-STEP_BYTES));
  code.emit(general.call(scratch(LISTED.results), scratch(LISTED.operands), padded));
  code.loop(threadBase, end, VECTOR_BYTES, (entry) => {
    const address = code.let(i32.add(target, i32.load(entry, LISTED.offsets)));
    const mask = outside(code.let(v128.load(entry, LISTED.operands)));
    code.emit(v128.store(address, v128.select(mask, v128.load(entry, LISTED.results), v128.load(address))));
  });
}

/** The target must not overlap the operand. */
export function tabulated(module: ModuleBuilder, name: string, formula: Tabulated, general: UnaryKernel): UnaryKernel {
  const fill = module.routine(`maths.${name}.table`, [], (code) => writeTable(code, formula, general));
  const others = module.routine(`maths.${name}.others`, UNARY_PARAMETERS, (code, ...operands) =>
    writeOthers(code, formula, general, operands),
  );
  return module.routine(`maths.${name}`, UNARY_PARAMETERS, (code, target, source, bytes) => {
    code.if(i32.eqz(i32.load(threadBase, formula.table + TABLE.isFilled)), () => code.emit(fill.call()));
    const hasOthers = code.let(writeLocating(code, formula, target, source, bytes));
    writeSums(code, formula, target, source, bytes);
    code.if(hasOthers, () => code.emit(others.call(target, source, bytes)));
  });
}
