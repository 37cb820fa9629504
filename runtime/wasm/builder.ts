// Assembles functions into a WebAssembly module. Every module imports one memory, `env.memory`, and one constant,
// `env.base`: the address of the area that belongs to the thread running this instance.

import { i32, i64, unsigned, type Code, type I32, type I64, type Type, type Value } from "./instructions.js";

const TYPE_CODES: Readonly<Record<Type, number>> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };

const ONE_LOCAL = Object.fromEntries(Object.entries(TYPE_CODES).map(([type, code]) => [type, [1, code]]));

export const PAGE_BYTES = 65536;
export const MOST_PAGES = 65536;

export const threadBase: I32 = { type: "i32", code: [0x23, 0] };

export interface Local<T extends Type> extends Value<T> {
  readonly index: number;
}

export type Locals<Types extends readonly Type[]> = { [K in keyof Types]: Local<Types[K]> };

/** A function that returns nothing; results go to memory. */
export interface Routine<Types extends readonly Type[]> {
  call(...operands: { [K in keyof Types]: Value<Types[K]> }): Code;
}

export class FunctionBuilder {
  readonly types: Type[] = [];
  readonly body: Code[] = [];

  local<T extends Type>(type: T): Local<T> {
    const index = this.types.push(type) - 1;
    return { type, index, code: [0x20, unsigned(index)] };
  }

  /** Computes `value` here, once. */
  let<T extends Type>(value: Value<T>): Local<T> {
    const local = this.local(value.type);
    this.set(local, value);
    return local;
  }

  set<T extends Type>(local: Local<T>, value: Value<T>): void {
    this.emit([value.code, 0x21, unsigned(local.index)]);
  }

  emit(code: Code): void {
    this.body.push(code);
  }

  if(condition: I32, then: () => void, otherwise?: () => void): void {
    this.emit([condition.code, 0x04, 0x40]);
    then();
    if (otherwise) {
      this.emit([0x05]);
      otherwise();
    }
    this.emit([0x0b]);
  }

  /** Runs `body` until the value that it returns is zero. */
  repeat(body: () => I32): void {
    this.emit([0x03, 0x40]);
    this.emit([body().code, 0x0d, 0, 0x0b]);
  }

  /** Runs `body` for the place of each bit that is set, the lowest first. */
  eachBit(bits: I64, body: (place: I32) => void): void {
    const left = this.let(bits);
    const any = i64.ne(left, i64.const(0n));
    this.if(any, () =>
      this.repeat(() => {
        body(i32.fromI64(i64.trailingZeros(left)));
        this.set(left, i64.and(left, i64.add(left, i64.const(-1n))));
        return any;
      }),
    );
  }

  /** Runs `body` for `from`, `from + step` and so on below `to`, and always at least once. */
  loop(from: I32, to: I32, step: number, body: (counter: Local<"i32">) => void): void {
    const counter = this.let(from);
    this.emit([0x03, 0x40]);
    body(counter);
    this.set(counter, i32.add(counter, i32.const(step)));
    this.emit([i32.lt(counter, to).code, 0x0d, 0, 0x0b]);
  }
}

let written = new Uint8Array(PAGE_BYTES);

/** Writes at `end`, and returns the new end. What does not fit is only counted. */
function writeCode(code: Code, end: number): number {
  if (!Array.isArray(code)) {
    if (end + code.length <= written.length) written.set(code as Uint8Array, end);
    return end + code.length;
  }
  for (let at = 0; at < code.length; at++) {
    const part = code[at];
    if (typeof part === "number") written[end++] = part;
    else end = writeCode(part, end);
  }
  return end;
}

function flatten(code: Code): Uint8Array<ArrayBuffer> {
  const length = writeCode(code, 0);
  if (length <= written.length) return written.slice(0, length);
  written = new Uint8Array(2 * length);
  return flatten(code);
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const vector = (items: readonly (number | Code)[]): Code => [unsigned(items.length), items];
const section = (id: number, items: readonly (number | Code)[]): Code => [id, sized(vector(items))];
const name = (text: string): Code => sized(new TextEncoder().encode(text));

function callOf<Types extends readonly Type[]>(index: number): Routine<Types> {
  return { call: (...operands) => [operands.map((operand) => operand.code), 0x10, unsigned(index)] };
}

export class ModuleBuilder {
  private readonly functions: { name?: string; label?: string; parameters: readonly Type[]; body: Code }[] = [];
  private readonly imports: { name: string; parameters: readonly Type[] }[] = [];
  private readonly routines = new Map<string, unknown>();

  /** Declares a function of `env`. Each must first be asked for before any function is defined. */
  import<const Types extends readonly Type[]>(name: string, parameters: Types): Routine<Types> {
    const known = this.imports.findIndex((entry) => entry.name === name);
    return callOf(known >= 0 ? known : this.imports.push({ name, parameters }) - 1);
  }

  /** Defines and exports a function the first time its name is asked for, so a module holds only what it calls. */
  routine<const Types extends readonly Type[]>(
    name: string,
    parameters: Types,
    write: (builder: FunctionBuilder, ...parameters: Locals<Types>) => void,
  ): Routine<Types> {
    return (this.routines.get(name) as Routine<Types> | undefined) ?? this.define(parameters, write, { name });
  }

  /** Defines a function. One without a name is not exported, and profiles show its label. */
  define<const Types extends readonly Type[]>(
    parameters: Types,
    write: (builder: FunctionBuilder, ...parameters: Locals<Types>) => void,
    { name, label = name }: { name?: string; label?: string } = {},
  ): Routine<Types> {
    const builder = new FunctionBuilder();
    const entry = { name, label, parameters, body: [] as Code };
    const routine = callOf<Types>(this.imports.length + this.functions.push(entry) - 1);
    if (name) this.routines.set(name, routine);
    write(builder, ...(parameters.map((type) => builder.local(type)) as Locals<Types>));
    const locals = builder.types.slice(parameters.length).map((type) => ONE_LOCAL[type]);
    entry.body = sized([vector(locals), builder.body, 0x0b]);
    return routine;
  }

  /** `shared` must say whether the memory that the module will import is shared between threads. */
  bytes(shared: boolean): Uint8Array<ArrayBuffer> {
    const signatures = [...this.imports, ...this.functions].map(({ parameters }) => [
      0x60,
      vector(parameters.map((t) => TYPE_CODES[t])),
      0,
    ]);
    const imports = [
      [name("env"), name("memory"), 0x02, shared ? 0x03 : 0x01, 0, unsigned(MOST_PAGES)],
      [name("env"), name("base"), 0x03, TYPE_CODES.i32, 0],
      ...this.imports.map((entry, index) => [name("env"), name(entry.name), 0x00, unsigned(index)]),
    ];
    const bodies = this.functions.map(({ body }) => body);
    const indices = this.functions.map((_, index) => unsigned(this.imports.length + index));
    const exported = this.functions.flatMap((entry, index) =>
      entry.name ? [[name(entry.name), 0x00, indices[index]]] : [],
    );
    const names = this.functions.flatMap((entry, index) => (entry.label ? [[indices[index], name(entry.label)]] : []));
    const forProfiles = [0, sized([name("name"), section(1, names)])];
    const sections = [section(1, signatures), section(2, imports), section(3, indices), section(7, exported)];
    return flatten([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0, sections, section(10, bodies), forProfiles]);
  }
}
