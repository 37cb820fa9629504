// An open-addressed table from hashes to whole numbers. Several entries may share a hash; the caller compares them.

export class HashSlots {
  /** Pairs of a hash and an entry plus one. At most half of them are in use. */
  private slots = new Int32Array(16);
  private used = 0;

  /** The first slot that holds `hash`, or -1. */
  first(hash: number): number {
    return this.next(hash, ((hash ^ (hash >>> 15)) - 2) | 0);
  }

  /** The next slot after `slot` that holds `hash`, or -1. */
  next(hash: number, slot: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (slot = (slot + 2) & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask)
      if (slots[slot] === hash) return slot;
    return -1;
  }

  entryAt(slot: number): number {
    return this.slots[slot + 1] - 1;
  }

  add(hash: number, entry: number): void {
    if (++this.used * 4 > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(old.length * 2);
      for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1] !== 0) this.occupy(old[slot], old[slot + 1]);
    }
    this.occupy(hash, entry + 1);
  }

  private occupy(hash: number, stored: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = stored;
  }
}
