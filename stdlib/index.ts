// The standard library's source, built into the package so that the browser needs no files to import it.

import basel from "./basel.dur?raw";

export const STANDARD_LIBRARY: ReadonlyMap<string, string> = new Map([["std/basel", basel]]);
