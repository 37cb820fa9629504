// Moves between the labels of a dimension, as values, and positions on its axis.

import type { Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/types.js";
import type { Kind } from "../check/types.js";
import { labelsOf, type Axis } from "../graph/axis.js";
import { Builder } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import { familyOf, type Dimension } from "../model.js";
import type { Frame } from "./frame.js";

/** A dimension as a value. */
export function labelValues(frame: Frame, dimension: Dimension, span: Span): Node {
  const b = new Builder(span);
  const axis = frame.data.axis(dimension);
  const { domain } = dimension;
  if (domain.kind === "numbers") return b.table(axis, domain.numbers, { kind: "list" });
  const position = b.index(axis);
  const reachesOutside = Object.values(frame.expansion.typing.along)
    .flatMap((edge) => [...edge.values()])
    .some((along) => along.includes(dimension));
  if (domain.kind === "periods" || frame.starting || !reachesOutside) return position;
  return b.onAxis(position, axis);
}

/** For each label of `from`, its position on `to`. */
export function translation(frame: Frame, from: Axis, to: Axis, b: Builder): Node {
  const positions = labelsOf(from).map((label) => frame.data.position(to, label));
  return b.table(
    from,
    positions.map((position) => (position < 0 ? NaN : position)),
    { kind: "translation", to },
  );
}

export function translate(frame: Frame, position: Node, from: Axis, to: Axis, b: Builder): Node {
  return b.gather(translation(frame, from, to, b), { kind: "computed", axis: from, position });
}

function textPosition(frame: Frame, text: Node, axis: Axis, b: Builder): Node {
  const { texts } = frame.expansion.dataset;
  if (text.kind !== "constant") {
    const all = frame.expansion.helperAxis({
      name: "text",
      kind: "labels",
      first: 0,
      last: texts.length - 1,
      labels: texts,
    });
    return translate(frame, text, all, axis, b);
  }
  const position = frame.data.position(axis, texts[text.value]);
  if (position < 0)
    frame.expansion.diagnostics.push(messages.unknownLabel(texts[text.value], text.span!, axis.name, labelsOf(axis)));
  return b.node(position);
}

/** The position on a dimension's axis of a value that stands for one of its labels. */
export function positionOn(frame: Frame, value: Node, holds: Kind, dimension: Dimension, b: Builder): Node {
  const axis = frame.data.axis(dimension);
  const { domain } = dimension;
  if (holds.kind === "text") return textPosition(frame, value, axis, b);
  if (holds.kind === "label") {
    return familyOf(holds.of) === familyOf(dimension)
      ? value
      : translate(frame, value, frame.data.axis(holds.of), axis, b);
  }
  if (domain.kind === "rows") return b.map("subtract", value, 1);
  if (domain.kind !== "numbers") return value;
  // The value may itself vary over the axis, so the search runs along a twin.
  const twin = frame.expansion.helperAxis({ ...axis, name: `${axis.name}?` });
  const matches = b.map("equal", value, b.table(twin, domain.numbers, { kind: "list" }));
  const position = b.reduce("max", b.map("if", matches, b.index(twin), -1), [twin]);
  // The value is required to be a label, so that a message can show it.
  const known = b.require(value, b.map("less", -1, position), `a label of \`${axis.name}\``);
  return b.map("if", b.map("equal", known, known), position, position);
}

/** The inverse of `positionOn`. */
export function labelAtPosition(frame: Frame, dimension: Dimension, position: Node, b: Builder): Node {
  if (dimension.domain.kind !== "numbers") return position;
  return b.gather(labelValues(frame, dimension, b.span!), {
    kind: "computed",
    axis: frame.data.axis(dimension),
    position,
  });
}
