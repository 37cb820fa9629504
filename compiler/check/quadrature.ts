// Gauss rules, from the recurrence of their orthonormal polynomials: nodes by bisection on its Sturm sequence, and weights
// as Christoffel numbers, which stay accurate in the tails. Only exact operations are used, so every engine agrees.

import type { QUADRATURES } from "../functions.js";

export function gaussRule(rule: keyof typeof QUADRATURES, size: number): { numbers: number[]; weights: number[] } {
  const isNormal = rule === "normal_nodes";
  /** The squared coefficient that links the polynomials of degrees k - 1 and k. */
  const link = (k: number): number => (isNormal ? k : (k * k) / (4 * k * k - 1));

  function nodesBelow(x: number): number {
    let count = 0;
    for (let k = 0, ratio = 1; k < size; k++) {
      ratio = -x - (k === 0 ? 0 : link(k) / ratio) || Number.MIN_VALUE;
      if (ratio < 0) count++;
    }
    return count;
  }

  function node(place: number): number {
    if (2 * place + 1 === size) return 0;
    if (2 * place >= size) return -node(size - 1 - place);
    let [low, high] = [-2 * Math.sqrt(size), 0];
    for (let middle = low / 2; middle > low && middle < high; middle = (low + high) / 2) {
      if (nodesBelow(middle) > place) high = middle;
      else low = middle;
    }
    return low;
  }

  function weight(x: number): number {
    let [before, now, squares] = [0, 1, 1];
    for (let k = 1; k < size; k++) {
      [before, now] = [now, (x * now - (k > 1 ? Math.sqrt(link(k - 1)) * before : 0)) / Math.sqrt(link(k))];
      squares += now * now;
    }
    return 1 / squares;
  }

  const nodes = Array.from({ length: size }, (_, place) => node(place));
  return { numbers: isNormal ? nodes : nodes.map((x) => (1 + x) / 2), weights: nodes.map(weight) };
}
