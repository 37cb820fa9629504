// The whole of a worker thread: it claims chunks of the current pass until it is stopped. The host runs this text and
// hands `serve` its one message. `Pool` is the other side, and puts `makeImports` before it.

/* global makeImports */

// oxlint-disable-next-line no-unused-vars
function serve({ module, memory, base, words, imported }) {
  const { exports } = new WebAssembly.Instance(module, { env: { memory, base, ...makeImports(memory, imported) } });
  const control = new Int32Array(memory.buffer);
  for (;;) {
    const end = Atomics.load(control, words.end);
    const ticket = Atomics.load(control, words.next);
    if (ticket >= end) Atomics.wait(control, words.end, end);
    else if (Atomics.compareExchange(control, words.next, ticket, ticket + 1) === ticket) {
      exports[`kernel${control[words.kernel]}`](ticket + control[words.shift]);
      const flag = words.finished + (ticket % words.ring);
      Atomics.store(control, flag, ticket + 1);
      Atomics.notify(control, flag);
    }
  }
}
