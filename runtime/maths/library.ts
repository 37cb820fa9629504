// The maths routines that generated code can call. Each gives the same bits on every machine, and an element's result
// depends on that element alone. docs/numerics.md states their errors and special cases.

import type { ModuleBuilder } from "../wasm/builder.js";
import type { Code, I32 } from "../wasm/instructions.js";
import { elementwise, type UnaryKernel } from "./elementwise.js";
import { exp, expm1, logistic, tanh } from "./exponential.js";
import { log, log1p, logit } from "./logarithm.js";
import { normalCdfKernel, normalQuantileKernel } from "./normal.js";
import { log10, powKernel } from "./power.js";
import { staged } from "./staged.js";
import { atan, cos, sin, tan } from "./trigonometry.js";

export { SCRATCH_BYTES } from "./scratch.js";

export type UnaryRoutine =
  | "exp"
  | "expm1"
  | "log"
  | "log1p"
  | "log10"
  | "logit"
  | "logistic"
  | "normal_cdf"
  | "normal_quantile"
  | "sin"
  | "cos"
  | "tan"
  | "atan"
  | "tanh";
export type BinaryRoutine = "pow";
export type MathsRoutine = UnaryRoutine | BinaryRoutine;

const UNARY_KERNELS: Readonly<Record<UnaryRoutine, (module: ModuleBuilder, name: string) => UnaryKernel>> = {
  exp: (module, name) => staged(module, name, exp),
  expm1: (module, name) => elementwise(module, name, expm1),
  log: (module, name) => staged(module, name, log),
  log1p: (module, name) => elementwise(module, name, log1p),
  log10: (module, name) => elementwise(module, name, log10),
  logit: (module, name) => staged(module, name, logit),
  logistic: (module, name) => staged(module, name, logistic),
  normal_cdf: normalCdfKernel,
  normal_quantile: normalQuantileKernel,
  sin: (module, name) => elementwise(module, name, sin),
  cos: (module, name) => elementwise(module, name, cos),
  tan: (module, name) => elementwise(module, name, tan),
  atan: (module, name) => elementwise(module, name, atan),
  tanh: (module, name) => elementwise(module, name, tanh),
};

/**
 * Defines the routine in the module if it is not there yet, and returns the call. `target` and `operands` are the
 * addresses of arrays of doubles, and the target overlaps no operand. `bytes` is a multiple of 64, from 64 to 4096.
 */
export function callMaths(
  module: ModuleBuilder,
  name: MathsRoutine,
  target: I32,
  operands: readonly I32[],
  bytes: I32,
): Code {
  if (name === "pow") return powKernel(module).call(target, operands[0], operands[1], bytes);
  return UNARY_KERNELS[name](module, name).call(target, operands[0], bytes);
}
