// Makes elements. A string child is always a text node, so nothing from a file can become markup.

export type Child = Node | string | false | undefined;

type Attributes = Readonly<Record<string, string | number | boolean | undefined | ((event: never) => unknown)>>;

/** An attribute such as `onclick` adds a listener. One that is false or undefined is left out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name.slice("on".length), value as EventListener);
    else if (value !== false && value !== undefined) made.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(made, ...children);
}

let held: Element | null = null;
const postponed = new Map<Element, Child[]>();

/** A button or a figure that is replaced while it is held down loses the click, so from now on `fill` waits for that. */
export function keepClicks(): void {
  function hold({ button: pressed, target }: PointerEvent): void {
    held = pressed === 0 && target instanceof Element ? target.closest("button:enabled, .explicable") : null;
  }
  function release(): void {
    held = null;
    setTimeout(() => postponed.forEach((children, parent) => fill(parent, ...children)));
  }
  addEventListener("pointerdown", hold, { capture: true });
  for (const type of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(type, release, { capture: true });
}

/** Replaces the children. The focus stays on the control with the same `data-key`. */
export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  if (parent.contains(held)) {
    postponed.set(parent, children);
    return parent;
  }
  postponed.delete(parent);
  const key = parent.contains(document.activeElement) ? document.activeElement?.getAttribute("data-key") : undefined;
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  if (key) parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)?.focus();
  return parent;
}

export const span = (className: string, ...children: Child[]): HTMLElement =>
  element("span", { class: className }, ...children);

export const div = (className: string, ...children: Child[]): HTMLElement =>
  element("div", { class: className }, ...children);

export const button = (attributes: Attributes, ...children: Child[]): HTMLButtonElement =>
  element("button", { type: "button", ...attributes }, ...children);

/** One of Monaco's icons. */
export const icon = (name: string): HTMLElement =>
  element("span", { class: `codicon codicon-${name}`, "aria-hidden": "true" });

export const iconButton = (name: string, label: string, onclick: (event: Event) => unknown): HTMLButtonElement =>
  button({ class: "icon", title: label, "aria-label": label, onclick }, icon(name));

/** Buttons of which one is pressed. */
export function choice<Option extends string>(
  options: readonly Option[],
  chosen: Option,
  choose: (option: Option) => void,
): HTMLElement {
  const buttons = options.map((option) =>
    button({ "data-key": option, "aria-pressed": String(option === chosen), onclick: () => choose(option) }, option),
  );
  return element("div", { class: "choice", role: "group" }, ...buttons);
}
