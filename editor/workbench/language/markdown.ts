// Markdown for Monaco's popups, in which nothing from a file becomes HTML, an image or a command.

import type { IMarkdownString } from "../monaco.js";

const CODE = /(^```[^]*?^```|`[^`\n]*`)/m;

/** Monaco drops what looks like a tag, so outside code it is escaped, and then shows as written. */
export function markdown(text: string): IMarkdownString {
  const parts = text.split(CODE).map((part, at) => (at % 2 ? part : part.replace(/\\.|[<[]/g, escapeOnce)));
  return { value: parts.join(""), isTrusted: false, supportHtml: false };
}

const escapeOnce = (found: string): string => (found.length > 1 ? found : `\\${found}`);

/** Text that Markdown will show as it is. */
export const literal = (text: string): string => text.replace(/[!-/:-@[-`{-~]/g, "\\$&").replace(/\s+/g, " ");
