// A growing list of labels, in order of first appearance. Spellings that differ only in case or outer spaces are one.

import { foldLabel } from "./table.js";

export class Labels {
  readonly list: string[];
  private exact?: Map<string, number>;
  private folded?: Map<string, number>;

  /** The index is built on first use: a million row keys are often never looked up. */
  constructor(start: readonly string[] = []) {
    this.list = [...start];
  }

  /** -1 for a label that is not here. */
  position(label: string): number {
    this.exact ??= new Map(this.list.map((known, at) => [known, at]));
    const found = this.exact.get(label);
    if (found !== undefined) return found;
    this.folded ??= new Map(this.list.map((known, at) => [foldLabel(known), at] as const).toReversed());
    return this.folded.get(foldLabel(label)) ?? -1;
  }

  add(label: string): number {
    const known = this.position(label);
    if (known >= 0) return known;
    this.exact!.set(label, this.list.length);
    this.folded!.set(foldLabel(label), this.list.length);
    return this.list.push(label) - 1;
  }
}
