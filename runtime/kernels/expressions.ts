// The code for the arithmetic that is fused into a task.

import { sizeOf } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import type { Arithmetic } from "../../compiler/graph/operators.js";
import { activePicks } from "../../compiler/graph/primitives.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { threadBase } from "../wasm/builder.js";
import { f64, f64x2, v128, type V128 } from "../wasm/instructions.js";
import { CAREFUL_CODE, COMPARISON_CODE, FOLD_CODE, PLAIN_CODE } from "./arithmetic.js";
import { gather, indexAt, read } from "./reads.js";
import { NO_LANES, type Lanes, type Positions, type Site } from "./site.js";
import { combine, uniform, type Values } from "./values.js";

/**
 * V8 makes every load of an expression before any arithmetic, and runs out of registers. Storing a running total, though
 * nothing reads it, makes it finish so many operations first.
 */
const MOST_PENDING = 12;

/** Each triples a task's code. */
const MOST_FORKS = 2;

/** What is known of a side must not be used, or `max` would choose another zero than it does without the fork. */
const unsound = (values: Values): Values => (values.sound && values.uniform ? uniform(values.at(NO_LANES)) : values);

export class Expressions {
  constructor(
    private readonly site: Site,
    /** Where a node that the task reads is stored. */
    private readonly bufferOf: (node: Node) => Buffer | undefined,
    private readonly known?: ReadonlyMap<Node, Values>,
    /** For an `if` whose outcome is known here, the operand that it comes to. */
    private readonly sides?: ReadonlyMap<Node, number>,
  ) {}

  /** Computes some nodes here, once, for expressions that are then asked only for these lanes. */
  given(nodes: readonly Node[], positions: Positions, pairs: readonly Lanes[]): Expressions {
    const valuesOf = (node: Node): Values => {
      const values = this.of(node, positions);
      if (values.uniform) return uniform(this.hold(values.at(NO_LANES)), values.sound);
      const held = new Map(pairs.map((lanes) => [lanes, this.hold(values.at(lanes))]));
      return { at: (lanes) => held.get(lanes)!, uniform: false, size: 0 };
    };
    return new Expressions(this.site, this.bufferOf, new Map(nodes.map((node) => [node, valuesOf(node)])));
  }

  /** The first `if` fused into a node whose condition is the same for the whole tile, though its sides are not. */
  private forkIn(node: Node): Node | undefined {
    const { axis } = this.site.tile!;
    if (node.kind !== "map" || !node.axes.includes(axis)) return undefined;
    if (this.sides?.has(node)) return this.forkAmong([node.operands[this.sides.get(node)!]]);
    return node.operator === "if" && !node.operands[0].axes.includes(axis) ? node : this.forkAmong(node.operands);
  }

  private forkAmong(nodes: readonly Node[]): Node | undefined {
    return nodes.reduce<Node | undefined>(
      (found, node) => found ?? (this.bufferOf(node) ? undefined : this.forkIn(node)),
      undefined,
    );
  }

  /** Writes the code for a node once for each way that a few such conditions can go, so that its loop has no jump. */
  eachCase(node: Node, write: (values: Values) => void): void {
    const fork = this.site.tile && (this.sides?.size ?? 0) < MOST_FORKS && this.forkIn(node);
    if (!fork) return write(this.compute(node));
    const { site } = this;
    const taking = (side: number) => (): void =>
      new Expressions(site, this.bufferOf, this.known, new Map(this.sides).set(fork, side)).eachCase(node, write);
    const value = site.code.let(f64x2.lane(f64x2.abs(this.of(fork.operands[0]).at(NO_LANES)), 0));
    const [holds, fails] = [f64.gt, f64.eq].map((compare) => compare(value, f64.const(0)));
    // A condition without a value is itself the result.
    site.if(holds, taking(1), () => site.if(fails, taking(2), taking(0)));
  }

  of(node: Node, positions = this.site.positions): Values {
    const known = this.known?.get(node);
    if (known) return known;
    // A constant is stored if a solver or a quantile takes it, but more is known of it here.
    const buffer = node.kind === "constant" ? undefined : this.bufferOf(node);
    return buffer ? read(this.site, buffer, positions) : this.compute(node, positions);
  }

  private each(nodes: readonly Node[], positions: Positions): Values[] {
    const values: Values[] = [];
    for (let at = 0; at < nodes.length; at++) values[at] = this.of(nodes[at], positions);
    return values;
  }

  /** Computes the node itself, even if it is stored. */
  compute(node: Node, positions = this.site.positions): Values {
    switch (node.kind) {
      case "constant":
        return uniform(this.site.constant(node.value), !Number.isNaN(node.value));
      case "index":
        return indexAt(this.site, positions.get(node.axis)!);
      case "map":
        if (this.sides?.has(node)) return unsound(this.of(node.operands[this.sides.get(node)!], positions));
        return this.arithmetic(node.operator as Arithmetic, this.each(node.operands, positions));
      case "gather":
        return this.gather(node, positions);
      case "reduce":
        return this.unrolled(node, positions);
      default:
        throw new Error(`a ${node.kind} cannot be fused`);
    }
  }

  arithmetic(operator: Arithmetic, operands: readonly Values[]): Values {
    const plain = PLAIN_CODE[operator];
    return plain ? combine(this.site, operands, plain) : this.careful(operator, operands);
  }

  private careful(operator: Arithmetic, operands: readonly Values[]): Values {
    const { site } = this;
    const tools = {
      zero: site.constant(0),
      one: site.constant(1),
      hold: (value: V128): V128 => this.hold(value),
      sound: operands.map(({ sound }) => sound === true),
    };
    const emit = CAREFUL_CODE[operator as keyof typeof CAREFUL_CODE];
    const values = combine(this.site, operands, (...vectors) => emit(tools, ...vectors));
    if (values.uniform) return values;
    const [a, b] = operands;
    const holds = (condition: Values, lanes: Lanes): V128 =>
      condition.holds?.(lanes) ?? f64x2.eq(condition.at(lanes), tools.one);
    const compare = COMPARISON_CODE[operator];
    if (compare) return { ...values, holds: (lanes) => compare(a.at(lanes), b.at(lanes)) };
    if (operator === "and" || operator === "or")
      return { ...values, holds: (lanes) => v128[operator](holds(a, lanes), holds(b, lanes)) };
    if (operator === "require" && b.holds)
      return { ...values, at: (lanes) => v128.or(a.at(lanes), v128.not(holds(b, lanes))) };
    return operator === "if" && a.uniform ? { ...values, at: this.branch(operands) } : values;
  }

  private hold(value: V128): V128 {
    return "index" in value ? value : this.site.code.let(value);
  }

  /** A condition that is the same for the whole tile is a jump, which the processor foresees. */
  private branch([condition, a, b]: readonly Values[]): Values["at"] {
    const { code } = this.site;
    const value = code.let(f64x2.lane(f64x2.abs(condition.at(NO_LANES)), 0));
    const [holds, fails] = [f64.gt, f64.eq].map((compare) => code.let(compare(value, f64.const(0))));
    return (lanes) => {
      const result = code.local("v128");
      const take = (side: V128): void => code.set(result, side);
      const otherwise = (): void =>
        code.if(
          fails,
          () => take(b.at(lanes)),
          () => take(condition.at(lanes)),
        );
      code.if(holds, () => take(a.at(lanes)), otherwise);
      return result;
    };
  }

  private unrolled({ axis, fold, operands: [operand] }: NodeOf<"reduce">, positions: Positions): Values {
    const terms = Array.from({ length: sizeOf(axis) }, (_, at) =>
      this.of(operand, new Map(positions).set(axis, { offset: axis.first + at })),
    );
    const { vector } = FOLD_CODE[fold];
    const values = combine(this.site, terms, (...vectors) => vectors.reduce((total, next) => vector(total, next)));
    if (values.size <= MOST_PENDING) return values;
    const { code } = this.site;
    const at = (lanes: Lanes): V128 => {
      let pending = 0;
      return terms.reduce<V128 | undefined>((total, term) => {
        if (total && (pending += term.size) > MOST_PENDING) {
          code.emit(v128.store(threadBase, (total = code.let(total))));
          pending = term.size;
        }
        return total ? vector(total, term.at(lanes)) : term.at(lanes);
      }, undefined)!;
    };
    return { ...values, at };
  }

  private gather(node: NodeOf<"gather">, positions: Positions): Values {
    const { operands } = node;
    return gather(this.site, this.bufferOf(operands[0])!, positions, activePicks(node), (at) =>
      this.of(operands[at], positions),
    );
  }
}
