// The Cholesky factorisation, for the well-conditioned cross products that need no QR.

import { dot } from "./columns.js";
import { invertTriangle, type Dependence, type Factor } from "./factor.js";

/** Factors X'X, of which only the entries `[i][j]` with `j <= i` are read. `tolerance` is that of `invertTriangle`. */
export function factoriseProducts(products: readonly Float64Array[], tolerance: number): Factor | Dependence {
  const triangle: Float64Array[] = [];
  for (const [last, given] of products.entries()) {
    const column = new Float64Array(products.length);
    const rest = (at: number, other: Float64Array): number =>
      given[at] - dot({ start: 0, values: column.subarray(0, at) }, other);
    triangle.forEach((earlier, at) => (column[at] = earlier[at] > 0 ? rest(at, earlier) / earlier[at] : 0));
    column[last] = Math.sqrt(Math.max(rest(last, column), 0));
    triangle.push(column);
  }
  return invertTriangle(triangle, tolerance);
}
