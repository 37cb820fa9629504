// The bounds on source text. They keep the stack of every later pass within what an engine allows.

export const MOST_SOURCE_BYTES = 10_000_000;
export const MOST_NESTING = 200;
export const MOST_TERMS = 1000;
