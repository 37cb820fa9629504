// LU decomposition for Newton's method. It skips zeros, which most of a model stacked over time is.

import type { Linear } from "./problem.js";

/** Makes room for systems of one size. */
export function linearOf(size: number): Linear {
  const SINGULAR_BELOW = 1e-13;
  const matrix = new Float64Array(size * size);
  const scales = new Float64Array(size);
  const order = new Int32Array(size);
  const filled = new Int32Array(size);

  function factorise(floors: Float64Array): boolean {
    for (let row = 0; row < size; row++) {
      let largest = floors[row];
      for (let at = row * size; at < (row + 1) * size; at++) largest = Math.max(largest, Math.abs(matrix[at]));
      for (let at = row * size; at < (row + 1) * size; at++) matrix[at] /= largest;
      scales[row] = largest;
      order[row] = row;
    }
    for (let column = 0; column < size; column++) {
      let best = column;
      for (let at = column + 1; at < size; at++) {
        if (Math.abs(matrix[order[at] * size + column]) > Math.abs(matrix[order[best] * size + column])) best = at;
      }
      const top = order[best] * size;
      order[best] = order[column];
      order[column] = top / size;
      if (!(Math.abs(matrix[top + column]) > SINGULAR_BELOW)) return false;
      let count = 0;
      for (let at = column + 1; at < size; at++) if (matrix[top + at] !== 0) filled[count++] = at;
      for (let below = column + 1; below < size; below++) {
        const row = order[below] * size;
        if (matrix[row + column] === 0) continue;
        const factor = (matrix[row + column] /= matrix[top + column]);
        for (let at = 0; at < count; at++) matrix[row + filled[at]] -= factor * matrix[top + filled[at]];
      }
    }
    return true;
  }

  function solve(right: Float64Array, solution: Float64Array): void {
    for (let at = 0; at < size; at++) {
      let sum = right[order[at]] / scales[order[at]];
      for (let column = 0, row = order[at] * size; column < at; column++)
        sum -= matrix[row + column] * solution[column];
      solution[at] = sum;
    }
    for (let at = size - 1; at >= 0; at--) {
      const row = order[at] * size;
      let sum = solution[at];
      for (let column = at + 1; column < size; column++) sum -= matrix[row + column] * solution[column];
      solution[at] = sum / matrix[row + at];
    }
  }

  return { matrix, factorise, solve };
}
