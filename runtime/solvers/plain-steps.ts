// Newton's method for as long as whole steps do well, as a routine over all the lanes of a tile. It takes the steps that
// newton.ts would. A lane that needs damping or a better start is marked as troubled, and newton.ts then solves it afresh.
// What a lane does depends on its own numbers alone: it only ever waits for the others.

import { HEADER_BYTES, workspaceOf, type Field } from "../../compiler/plan/workspace.js";
import { Arithmetic, ALL_BITS, type Operand } from "../maths/arithmetic.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { threadBase, type FunctionBuilder, type ModuleBuilder, type Routine } from "../wasm/builder.js";
import { f64, f64x2, i32, v128, type I32, type V128 } from "../wasm/instructions.js";

/** The bits of what a solver wants; the solvers in JavaScript spell them out, because they must stand alone. */
export const VALUES = 1;
export const DERIVATIVES = 2;

/** Bytes into the header. `handedOver` is set once the troubled lanes have gone to newton.ts; the last two are an iteration's. */
export const WORDS = { wishes: 0, lanes: 4, column: 8, turn: 12, handedOver: 16, going: 20, isStale: 24 } as const;

const TOLERANCE = 1e-11;
const NOISE = 1e-10;
const MOST_TURNS = 60;
/** Well above where newton.ts calls a Jacobian singular, so that it is the one to judge. */
const LEAST_PIVOT = 1e-11;

/** The address of the system's buffer, the count of lanes, and a bit for each unknown that its equation has alone on the left. */
const PARAMETERS = ["i32", "i32", "i32"] as const;
type Phase = Routine<typeof PARAMETERS>;

/** The workspace of one pair of lanes. */
class Pair {
  private readonly offsets: ReturnType<typeof workspaceOf>;

  constructor(
    readonly code: FunctionBuilder,
    readonly a: Arithmetic,
    readonly size: number,
    readonly header: I32,
    readonly address: I32,
    /** A mask of the lanes that are no padding. */
    readonly isReal: V128,
    private readonly explicitBits: I32,
  ) {
    this.offsets = workspaceOf(size);
  }

  each<T>(make: (at: number) => T): T[] {
    return Array.from({ length: this.size }, (_, at) => make(at));
  }

  get(field: Field, at = 0): V128 {
    return this.code.let(v128.load(this.address, this.offsets[field] + at * VECTOR_BYTES));
  }

  set(field: Field, value: Operand, at = 0, address = this.address): void {
    this.code.emit(v128.store(address, this.a.vector(value), this.offsets[field] + at * VECTOR_BYTES));
  }

  setWhere(mask: V128, field: Field, value: Operand, at = 0): void {
    this.set(field, this.a.choose(mask, value, this.get(field, at)), at);
  }

  word(name: keyof typeof WORDS): I32 {
    return i32.load(this.header, WORDS[name]);
  }

  /** 1 or 0. */
  explicit(at: number): V128 {
    return f64x2.splat(f64.fromI32(i32.and(i32.shrUnsigned(this.explicitBits, i32.const(at)), i32.const(1))));
  }

  /** The size of the start, or 1 for a start of zero. */
  startSize(at: number): V128 {
    const { keep, absolute, choose, equal } = this.a;
    const size = keep(absolute(this.get("start", at)));
    return choose(equal(size, 0), 1, size);
  }

  norm(vector: readonly V128[]): V128 {
    const { keep, add, multiply, divide } = this.a;
    return keep(f64x2.sqrt(divide(vector.map((x) => multiply(x, x)).reduce(add), this.size)));
  }

  /** The step that the residuals call for, in units of `scale`. */
  correction(): V128[] {
    const { keep, add, multiply } = this.a;
    const residuals = this.each((at) => this.get("residual", at));
    return this.each((row) =>
      keep(residuals.map((residual, at) => multiply(this.get("inverse", row * this.size + at), residual)).reduce(add)),
    );
  }
}

function open(pair: Pair): void {
  const { keep, choose, less, absolute } = pair.a;
  pair.each((at) => {
    const given = pair.get("start", at);
    const start = keep(choose(less(absolute(given), Infinity), given, 1));
    pair.set("start", start, at);
    pair.set("value", start, at);
  });
  pair.set("isGoing", pair.isReal);
  pair.set("wantsJacobian", pair.isReal);
  pair.set("isTroubled", 0);
}

function aim(pair: Pair): void {
  const { keep, atLeast, absolute, and, equal } = pair.a;
  const wants = pair.get("wantsJacobian");
  const column = keep(f64x2.splat(f64.fromI32(pair.word("column"))));
  pair.each((at) => {
    const scale = keep(atLeast(atLeast(absolute(pair.get("value", at)), pair.startSize(at)), pair.explicit(at)));
    pair.setWhere(wants, "scale", scale, at);
    pair.set("direction", and(equal(column, at), scale), at);
  });
}

function keepColumn(pair: Pair): void {
  const column = pair.code.let(i32.add(pair.address, i32.mul(pair.word("column"), i32.const(VECTOR_BYTES))));
  pair.each((row) => pair.set("jacobian", pair.get("derivative", row), row * pair.size, column));
}

/** Gauss-Jordan elimination with row pivoting, on rows of twice `size` entries at `threadBase`. Returns a mask of where it is regular. */
function eliminate({ code, a, size }: Pair): V128 {
  const { keep, subtract, multiply, divide, absolute, less, choose, and } = a;
  const rowBytes = 2 * size * VECTOR_BYTES;
  const entries = Array.from({ length: 2 * size }, (_, at) => at * VECTOR_BYTES);
  const end = code.let(i32.add(threadBase, i32.const(size * rowBytes)));
  const isRegular = code.let(a.vector(ALL_BITS));
  const column = code.let(i32.const(0));
  const leading = (row: I32): V128 => keep(v128.load(i32.add(row, column)));
  code.loop(threadBase, end, rowBytes, (top) => {
    code.loop(top, end, rowBytes, (row) => {
      const isLarger = keep(less(absolute(leading(top)), absolute(leading(row))));
      code.if(v128.anyTrue(isLarger), () => {
        for (const at of entries) {
          const [upper, lower] = [top, row].map((one) => keep(v128.load(one, at)));
          code.emit([
            v128.store(top, choose(isLarger, lower, upper), at),
            v128.store(row, choose(isLarger, upper, lower), at),
          ]);
        }
      });
    });
    const pivot = leading(top);
    code.set(isRegular, and(isRegular, less(LEAST_PIVOT, absolute(pivot))));
    const reciprocal = keep(divide(1, pivot));
    for (const at of entries) code.emit(v128.store(top, multiply(v128.load(top, at), reciprocal), at));
    code.loop(threadBase, end, rowBytes, (row) =>
      code.if(i32.ne(row, top), () => {
        const factor = leading(row);
        for (const at of entries)
          code.emit(v128.store(row, subtract(v128.load(row, at), multiply(factor, v128.load(top, at))), at));
      }),
    );
    code.set(column, i32.add(column, i32.const(VECTOR_BYTES)));
  });
  return isRegular;
}

function invert(pair: Pair): void {
  const { code, size } = pair;
  const { keep, multiply, divide, absolute, atLeast, and, or } = pair.a;
  const place = (row: number, column: number): number => (2 * size * row + column) * VECTOR_BYTES;
  const wants = pair.get("wantsJacobian");
  code.if(v128.anyTrue(wants), () => {
    pair.each((row) => {
      // As in linear.ts, a row is scaled by its largest entry or by its floor.
      const slopes = pair.each((column) => pair.get("jacobian", row * size + column));
      const weight = keep(
        divide(1, slopes.map(absolute).reduce(atLeast, multiply(pair.explicit(row), pair.get("scale", row)))),
      );
      slopes.forEach((slope, column) => {
        code.emit(v128.store(threadBase, multiply(slope, weight), place(row, column)));
        code.emit(v128.store(threadBase, column === row ? weight : pair.a.vector(0), place(row, size + column)));
      });
    });
    const isSingular = keep(and(wants, v128.not(eliminate(pair))));
    pair.each((row) =>
      pair.each((column) =>
        pair.setWhere(wants, "inverse", v128.load(threadBase, place(row, size + column)), row * size + column),
      ),
    );
    pair.correction().forEach((step, at) => pair.setWhere(wants, "step", step, at));
    pair.set("isTroubled", or(pair.get("isTroubled"), isSingular));
    pair.set("isGoing", v128.andNot(pair.get("isGoing"), isSingular));
  });
}

function move(pair: Pair): void {
  const { keep, subtract, multiply, absolute, atLeast, atMost, lessOrEqual, and } = pair.a;
  const isGoing = pair.get("isGoing");
  const steps = pair.each((at) => pair.get("step", at));
  const negligible = steps.map((step, at) => {
    const [value, change] = [pair.get("value", at), keep(multiply(step, pair.get("scale", at)))];
    pair.setWhere(isGoing, "value", subtract(value, change), at);
    const magnitude = atLeast(absolute(value), multiply(atMost(pair.startSize(at), 1), 1e-3));
    return keep(lessOrEqual(absolute(change), multiply(magnitude, TOLERANCE)));
  });
  pair.set("isLast", negligible.reduce(and));
  pair.set("length", pair.norm(steps));
}

/** Judges a step by the size of the next. A NaN fails every comparison, and leaves its lane troubled. */
function judge(pair: Pair): void {
  const { keep, multiply, less, lessOrEqual, and, or } = pair.a;
  const next = pair.correction();
  const [before, after, wasGoing] = [pair.get("length"), pair.norm(next), pair.get("isGoing")];
  const shrinks = keep(and(lessOrEqual(after, multiply(before, 0.75)), less(before, Infinity)));
  const isNoise = v128.andNot(lessOrEqual(before, NOISE), shrinks);
  const isOpen = keep(v128.andNot(wasGoing, and(lessOrEqual(after, NOISE), or(pair.get("isLast"), isNoise))));
  const hasTime = less(f64x2.splat(f64.fromI32(pair.word("turn"))), MOST_TURNS);
  const isGoing = keep(and(isOpen, and(shrinks, hasTime)));
  next.forEach((step, at) => pair.set("step", step, at));
  pair.set("isGoing", isGoing);
  pair.set("wantsJacobian", and(isGoing, less(multiply(before, pair.size > 3 ? 0.25 : 0.01), after)));
  pair.set("isTroubled", or(pair.get("isTroubled"), v128.andNot(isOpen, isGoing)));
}

function eachPair(
  code: FunctionBuilder,
  size: number,
  header: I32,
  count: I32,
  body: (address: I32, lane: I32) => void,
): void {
  const address = code.let(i32.add(header, i32.const(HEADER_BYTES)));
  code.loop(i32.const(0), count, 2, (lane) => {
    body(address, lane);
    code.set(address, i32.add(address, i32.const(workspaceOf(size).bytes)));
  });
}

function phase(module: ModuleBuilder, size: number, name: string, write: (pair: Pair) => void): Phase {
  return module.routine(`newton${size}.${name}`, PARAMETERS, (code, header, count, explicit) => {
    const a = new Arithmetic(code);
    eachPair(code, size, header, count, (address, lane) => {
      const left = f64x2.splat(f64.fromI32(i32.sub(count, lane)));
      write(new Pair(code, a, size, header, address, a.less(v128.const(Float64Array.of(0, 1)), left), explicit));
    });
  });
}

const TURN_PARAMETERS = [...PARAMETERS, "i32"] as const;

/**
 * One turn; the last parameter is 1 the first time. The caller brings `start`, or else `residual` and `derivative`, and
 * takes away `value` and `direction`. It ends by wishing for nothing, with `handedOver` set if a lane is troubled.
 */
export function plainSteps(module: ModuleBuilder, size: number): Routine<typeof TURN_PARAMETERS> {
  return module.routine(`newton${size}`, TURN_PARAMETERS, (code, header, count, explicit, first) => {
    const run = (name: string, write: (pair: Pair) => void): void =>
      code.emit(phase(module, size, name, write).call(header, count, explicit));
    const word = (name: keyof typeof WORDS): I32 => i32.load(header, WORDS[name]);
    const set = (name: keyof typeof WORDS, value: I32 | number): void =>
      code.emit(i32.store(header, typeof value === "number" ? i32.const(value) : value, WORDS[name]));
    const raise = (name: keyof typeof WORDS): void => set(name, i32.add(word(name), i32.const(1)));
    function any(field: Field): I32 {
      const found = code.let(f64x2.const(0));
      const offset = workspaceOf(size)[field];
      eachPair(code, size, header, count, (address) => code.set(found, v128.or(found, v128.load(address, offset))));
      return v128.anyTrue(found);
    }
    const begin = (): void => {
      run("open", open);
      set("turn", 0);
      set("handedOver", 0);
      set("wishes", VALUES);
    };
    const askForColumn = (): void => {
      run("aim", aim);
      set("wishes", DERIVATIVES);
    };
    const step = (): void => {
      run("move", move);
      raise("turn");
      set("wishes", VALUES);
    };
    const end = (): void => {
      set("handedOver", any("isTroubled"));
      set("wishes", 0);
    };
    const afterColumn = (): void => {
      run("keep_column", keepColumn);
      raise("column");
      code.if(i32.lt(word("column"), i32.const(size)), askForColumn, () => {
        run("invert", invert);
        step();
      });
    };
    const afterValues = (): void => {
      code.if(word("turn"), () => run("judge", judge));
      set("column", 0);
      code.if(any("wantsJacobian"), askForColumn, () => code.if(any("isGoing"), step, end));
    };
    code.if(first, begin, () => code.if(i32.eq(word("wishes"), i32.const(DERIVATIVES)), afterColumn, afterValues));
  });
}
