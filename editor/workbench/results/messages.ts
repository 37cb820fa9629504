// Errors, warnings and failed checks, each with links to its places.

import { button, div, element, icon, type Child } from "../dom.js";
import { nameOf } from "../files/kinds.js";
import type { Message, Place } from "../workers/protocol.js";

const ICONS = { error: "error", warning: "warning", check: "close" } as const;

/** Messages put names between backticks. */
const withCode = (text: string): Child[] =>
  text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));

export function messageElement({ kind, title, details, places }: Message, go: (place: Place) => void): HTMLElement {
  const links = places.map((place) =>
    button(
      { class: "link", title: place.path, onclick: () => go(place) },
      nameOf(place.path) + (place.line ? `:${place.line}` : ""),
    ),
  );
  return div(
    `message ${kind}`,
    icon(ICONS[kind]),
    div("text", div("title", ...withCode(title)), ...details.map((detail) => div("detail", ...withCode(detail)))),
    div("places", ...links),
  );
}
