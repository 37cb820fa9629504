// Breaks text into lines, after Wadler's "A prettier printer": a group stays on one line if it fits, and otherwise
// all of its own breaks start new lines.

export type Layout =
  | string
  | readonly Layout[]
  /** `flat` is what stands here when no new line starts. */
  | { readonly kind: "break"; readonly flat: string }
  | { readonly kind: "group"; readonly body: Layout; readonly flat: string }
  | { readonly kind: "indent"; readonly body: Layout };

export const SPACE: Layout = { kind: "break", flat: " " };
export const JOINT: Layout = { kind: "break", flat: "" };
export const group = (...body: Layout[]): Layout => ({ kind: "group", body, flat: flat(body) });
export const indent = (...body: Layout[]): Layout => ({ kind: "indent", body });

const WIDTH = 120;

export function flat(layout: Layout): string {
  if (typeof layout === "string") return layout;
  if ("kind" in layout) return layout.kind === "indent" ? flat(layout.body) : layout.flat;
  let text = "";
  for (let at = 0; at < layout.length; at++) text += flat(layout[at]);
  return text;
}

interface Pending {
  readonly layout: Layout;
  readonly margin: string;
}

/** The text up to the first break, and whether there is one. */
function opening(layout: Layout): [string, boolean] {
  if (typeof layout === "string") return [layout, false];
  if ("kind" in layout) return layout.kind === "break" ? ["", true] : opening(layout.body);
  let text = "";
  for (const part of layout) {
    const [more, broken] = opening(part);
    text += more;
    if (broken) return [text, true];
  }
  return [text, false];
}

/** The width of what must share a line with the text before it. */
function trailing(pending: readonly Pending[]): number {
  let width = 0;
  for (let at = pending.length - 1; at >= 0; at--) {
    const [text, broken] = opening(pending[at].layout);
    width += text.length;
    if (broken) break;
  }
  return width;
}

export function linesOf(whole: Layout, outerMargin: string): string[] {
  const lines = [outerMargin];
  const pending: Pending[] = [{ layout: whole, margin: outerMargin }];
  while (pending.length > 0) {
    const { layout, margin } = pending.pop()!;
    if (typeof layout === "string") lines[lines.length - 1] += layout;
    else if (!("kind" in layout))
      for (let at = layout.length - 1; at >= 0; at--) pending.push({ layout: layout[at], margin });
    else if (layout.kind === "break") lines.push(margin);
    else if (layout.kind === "indent") pending.push({ layout: layout.body, margin: `${margin}  ` });
    else {
      const text = layout.flat;
      const fits = lines.at(-1)!.length + text.length + trailing(pending) <= WIDTH;
      pending.push({ layout: fits ? text : layout.body, margin });
    }
  }
  return lines;
}
