// The edge between two panes, which can be dragged or moved with the arrow keys.

import { element } from "../dom.js";
import type { Memory } from "../files/memory.js";

const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -24, ArrowRight: 24 };

/** Sets the width of `pane`, which lies at this side of the page. The style sheet limits it. */
export function splitter(pane: HTMLElement, side: "left" | "right", memory: Memory): HTMLElement {
  const resize = (share?: number): void => void (pane.style.width = share ? `${100 * share}%` : "");
  function moveTo(x: number): void {
    const share = Math.max(0.01, side === "left" ? x / innerWidth : 1 - x / innerWidth);
    resize(share);
    memory.set(side, share);
  }
  resize(memory.get(side));
  const edge: HTMLElement = element("div", {
    class: "splitter",
    role: "separator",
    tabindex: 0,
    "aria-orientation": "vertical",
    "aria-label": `Width of the ${side} pane`,
    onpointerdown(event: PointerEvent) {
      event.preventDefault();
      edge.setPointerCapture(event.pointerId);
    },
    onpointermove: ({ pointerId, clientX }: PointerEvent) => edge.hasPointerCapture(pointerId) && moveTo(clientX),
    onkeydown: ({ key }: KeyboardEvent) => key in KEY_STEPS && moveTo(edge.offsetLeft + KEY_STEPS[key]),
  });
  return edge;
}
