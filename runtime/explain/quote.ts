// Pieces of a program's text, as an explanation shows them.

import { positionOf, textOf, type Span } from "../../diagnostics/diagnostic.js";
import type { Quotation } from "./answers.js";

export function oneLine(span: Span): string {
  const text = textOf(span).replace(/"(?:[^"\\\n]|\\.)*"|(?:\s|#.*)+/g, (found) => (found[0] === '"' ? found : " "));
  return text.trim();
}

export function quote(span: Span, text = oneLine(span)): Quotation {
  return { text, file: span.source.path, line: positionOf(span.source, span.start).line };
}
