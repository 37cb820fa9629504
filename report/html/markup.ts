// A template for HTML that escapes everything put into it, except what it made itself.

import { escaped } from "../charts/svg.js";

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | false | undefined | readonly Content[];

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "string") return escaped(content);
  return content ? content.map(textOf).join("") : "";
}

/** Not named `html`, since Prettier would then lay out the templates and add white space to the page. */
export const markup = (parts: TemplateStringsArray, ...contents: readonly Content[]): Markup =>
  new Markup(parts.map((part, at) => part + textOf(contents[at])).join(""));

/** A comment as paragraphs and lists. Backticks mark code, and nothing else has a meaning. */
export function prose(comment = ""): Content {
  const inline = (text: string): Content =>
    text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? markup`<code>${part}</code>` : part));
  return comment
    .split(/\n\s*\n/)
    .filter((block) => block.trim() !== "")
    .map((block) => {
      const [opening, ...items] = block.split(/^\s*- /m);
      return [
        opening.trim() !== "" && markup`<p>${inline(opening.trim())}</p>`,
        items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${inline(item.trim())}</li>`)}</ul>`,
      ];
    });
}

export function plainTable(header: readonly string[], rows: readonly (readonly Content[])[], name: string): Markup {
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<table class="plain ${name}"><thead><tr>${header.map((text) => markup`<th>${text}</th>`)}</tr></thead>
<tbody>${body}</tbody></table>\n`;
}
