// The code that reads a buffer: in place, at a step, or at positions that each lane computes.

import type { Axis } from "../../compiler/graph/axis.js";
import type { Pick } from "../../compiler/graph/node.js";
import { pickOn } from "../../compiler/graph/primitives.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { ROUNDER } from "../maths/arithmetic.js";
import { f64, f64x2, i32, i32x4, select, v128, type I32, type V128 } from "../wasm/instructions.js";
import { NOWHERE } from "./memory.js";
import { NO_LANES, plus, valueOf, type Lanes, type Position, type Positions, type Site } from "./site.js";
import { combine, inMemory, uniform, type Values } from "./values.js";

/** Whether a word of `shiftOf` leads anywhere. */
export const isPlace = (bytes: I32): I32 => i32.ne(bytes, i32.const(-1));

export function indexAt(site: Site, position: Position): Values {
  const { code } = site;
  const start = f64x2.splat(f64.fromI32(valueOf(position)));
  if (!position.tiled) return uniform(code.let(start), true);
  const first = code.let(f64x2.add(start, v128.const(Float64Array.of(0, 1))));
  const lane = ({ counter, offset }: Lanes): I32 =>
    i32.shrUnsigned(plus(counter, offset), i32.const(Math.log2(CELL_BYTES)));
  return {
    at: (lanes) => f64x2.add(first, f64x2.splat(f64.fromI32(lane(lanes)))),
    uniform: false,
    sound: true,
    size: 3,
  };
}

/** Bytes from the start of an extent to each position, and NaN for one that is not whole or lies outside `first..last`. */
export function displacement(
  site: Site,
  position: Values,
  extent: Buffer["extents"][number],
  first: number,
  last: number,
): Values {
  const [low, high, origin, stride] = [first, last, extent.first, extent.stride].map((value) => site.constant(value));
  return combine(site, [position], (vector) => {
    const at = site.code.let(vector);
    const isOff = f64x2.ne(at, f64x2.floor(f64x2.pmin(f64x2.pmax(at, low), high)));
    return v128.or(f64x2.mul(extent.first === 0 ? at : f64x2.sub(at, origin), stride), isOff);
  });
}

/** The sum of some displacements. The lower word of each lane has it as an integer, or all ones if one was NaN. */
export function shiftOf(site: Site, displacements: readonly Values[]): Values {
  const rounder = site.constant(ROUNDER);
  return combine(site, displacements, (...vectors) => {
    const sum = site.code.let(vectors.reduce((a, b) => f64x2.add(a, b)));
    return v128.or(f64x2.add(sum, rounder), f64x2.ne(sum, sum));
  });
}

/** A tile's values, or else one for all its lanes, `further` bytes past some positions. */
function load(site: Site, buffer: Buffer, positions: Positions, isTile: boolean, further = 0): Values {
  const { moving = NO_LANES.counter, fixed } = site.locate(buffer, positions);
  if (!isTile) return uniform(site.ahead(v128.loadSplat(moving, fixed + further)));
  return inMemory(site.code.let(moving), fixed + further);
}

/** Reads a buffer at the same positions. */
export function read(site: Site, buffer: Buffer, positions: Positions): Values {
  const { extents } = buffer;
  for (let at = 0; at < extents.length; at++) {
    const { tiled, isInBlock } = positions.get(extents[at].axis)!;
    if ((tiled && at > 0) || isInBlock) return gather(site, buffer, positions, []);
  }
  return load(site, buffer, positions, extents.length > 0 && positions.get(extents[0].axis)!.tiled === true);
}

export function gather(
  site: Site,
  buffer: Buffer,
  positions: Positions,
  picks: readonly Pick[],
  operand?: (at: number) => Values,
): Values {
  const known = new Map<Axis, Position>();
  const computed: Values[] = [];
  let sideBySide = false;
  /** The cells of a block share an address, to which each load adds its own offset for free. */
  let inBlock = 0;
  for (const extent of buffer.extents) {
    const { axis } = extent;
    const pick = pickOn(picks, axis) ?? { kind: "step", from: axis, offset: 0 };
    const last = extent.first + extent.length - 1;
    if (pick.kind === "computed") {
      const ends = axis.kind === "periods" ? { first: extent.first, last } : axis;
      computed.push(displacement(site, operand!(pick.operand), extent, ends.first, ends.last));
    } else if (pick.kind === "fixed") known.set(axis, { offset: pick.position });
    else {
      const { base, offset, tiled, isInBlock } = positions.get(pick.from)!;
      const kept = isInBlock && extent.keeps === "all" ? 0 : offset;
      const position = { base, offset: kept + pick.offset, tiled };
      inBlock += (offset - kept) * extent.stride;
      if (tiled && extent !== buffer.extents[0])
        computed.push(displacement(site, indexAt(site, position), extent, extent.first, last));
      else known.set(axis, position);
      sideBySide ||= tiled === true && extent === buffer.extents[0];
    }
  }
  if (computed.length === 0) return load(site, buffer, known, sideBySide, inBlock);
  return lookUp(site, site.code.let(plus(site.address(buffer, known), inBlock)), shiftOf(site, computed), sideBySide);
}

function lookUp(site: Site, start: I32, shift: Values, sideBySide: boolean): Values {
  const locate = (vector: V128, lane: number, base: I32): I32 => {
    const bytes = site.code.let(i32x4.lane(vector, 2 * lane));
    return select(isPlace(bytes), i32.add(base, bytes), i32.const(NOWHERE));
  };
  if (shift.uniform) {
    const address = site.code.let(locate(shift.at(NO_LANES), 0, start));
    return sideBySide ? inMemory(address) : uniform(site.ahead(v128.loadSplat(address)));
  }
  const at = (lanes: Lanes): V128 => {
    const vector = site.code.let(shift.at(lanes));
    const [a, b] = [0, 1].map((lane) =>
      locate(vector, lane, sideBySide ? plus(i32.add(start, lanes.counter), lanes.offset + lane * CELL_BYTES) : start),
    );
    return f64x2.withLane(v128.loadSplat(a), 1, f64.load(b));
  };
  return { at, uniform: false, size: shift.size + 12 };
}
