// A few routines with a memory of their own, into which JavaScript copies its work a block at a time.

import { MOST_PAGES, PAGE_BYTES } from "./builder.js";

export class Standalone<Name extends string> {
  readonly routines: Readonly<Record<Name, (...operands: number[]) => void>>;
  private readonly memory = new WebAssembly.Memory({ initial: 0, maximum: MOST_PAGES });

  /** The module must be built for a memory that is not shared. */
  constructor(module: WebAssembly.Module) {
    const { exports } = new WebAssembly.Instance(module, { env: { memory: this.memory, base: 0 } });
    this.routines = exports as typeof this.routines;
  }

  /** The first so many doubles of the memory. Asking for more than before spoils the earlier views. */
  cells(count: number): Float64Array {
    const lacking = count * Float64Array.BYTES_PER_ELEMENT - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return new Float64Array(this.memory.buffer, 0, count);
  }
}
