// The labels of an open column, in order of first appearance, where labels that fold alike are one. A Map from folded
// text would do the same, but takes several times the time and memory on a million loan numbers.

import { foldLabel } from "../table.js";
import { HashSlots } from "./hash-slots.js";

/** Equal for labels that fold alike. Bit 5 is all that tells the cases of an ASCII letter apart. */
function hashOf(text: string, folded = false): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127 && !folded) return hashOf(foldLabel(text), true);
    hash = Math.imul(hash + (code | 32), 0x9e3779b1);
  }
  return hash;
}

export class LabelSet {
  readonly labels: string[] = [];
  private readonly table = new HashSlots();

  /** The index of a trimmed label, which is added if it is new. */
  indexOf(text: string): number {
    const { labels, table } = this;
    const hash = hashOf(text);
    for (let slot = table.first(hash); slot >= 0; slot = table.next(hash, slot)) {
      const index = table.entryAt(slot);
      if (foldLabel(labels[index]) === foldLabel(text)) return index;
    }
    table.add(hash, labels.length);
    return labels.push(text) - 1;
  }
}
