// Diagnostics and failed checks as the page lists them, without the source texts that they point into.

import { describePlace, positionOf, textOf, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import { counted, listed } from "../../../diagnostics/wording.js";
import type { CheckResult } from "../../../runtime/result.js";
import type { Message, Place } from "./protocol.js";

const MOST_MESSAGES = 20;
const MOST_PLACES = 6;
const MOST_QUOTED = 60;

function messageFor({ severity, message, labels, place, notes = [], help }: Diagnostic): Message {
  const shown = labels.slice(0, MOST_PLACES);
  const places: Place[] = shown.map(({ span }) => ({ path: span.source.path, ...positionOf(span.source, span.start) }));
  const remarks = shown.flatMap(({ span, text }) => {
    const quoted = textOf(span);
    return !text ? [] : quoted.length > MOST_QUOTED || /^$|\n/.test(quoted) ? text : `\`${quoted}\`: ${text}`;
  });
  return {
    kind: severity,
    title: message,
    details: [...(place ? [describePlace(place)] : []), ...remarks, ...notes, ...(help ? [help] : [])],
    places: [
      ...places.filter(
        (one, at) => places.findIndex(({ path, line }) => path === one.path && line === one.line) === at,
      ),
      ...(place ? [{ path: place.file, line: place.line }] : []),
    ],
  };
}

function fewOf(messages: Message[]): Message[] {
  const rest = messages.splice(MOST_MESSAGES);
  if (rest.length === 0) return messages;
  return [...messages, { kind: rest[0].kind, title: `and ${counted(rest.length, "other")}`, details: [], places: [] }];
}

/** Errors come first. */
export const messagesOf = (diagnostics: readonly Diagnostic[]): Message[] =>
  fewOf(diagnostics.toSorted((a, b) => a.severity.localeCompare(b.severity)).map(messageFor));

/** One message a check, with the details of the first scenario in which it fails. */
export function checkMessages(checks: readonly CheckResult[]): Message[] {
  const failed = checks.filter(({ failure }) => failure);
  const firsts = failed.filter((check) => failed.find(({ name }) => name === check.name) === check);
  return fewOf(
    firsts.map((first) => {
      const message = messageFor(first.failure!);
      const others = failed.filter((check) => check.name === first.name && check.scenario !== first.scenario);
      const also = others.length > 0 ? [`It also fails in ${listed(others.map(({ scenario }) => scenario))}.`] : [];
      return { ...message, kind: "check", details: [...message.details, ...also] };
    }),
  );
}
