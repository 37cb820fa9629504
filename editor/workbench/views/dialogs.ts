// Passing notices, and questions that need an answer.

import { button, div, element, icon, type Child } from "../dom.js";

const NOTICE_MILLISECONDS = 8000;

export function tell(text: string): void {
  document.querySelector(".notice")?.remove();
  const notice: HTMLElement = element(
    "div",
    { class: "notice", role: "alert", onclick: () => notice.remove() },
    icon("info"),
    text,
  );
  document.body.append(notice);
  setTimeout(() => notice.remove(), NOTICE_MILLISECONDS);
}

export function openDialog(className: string, title: string, ...content: Child[]): HTMLDialogElement {
  const dialog = element("dialog", { class: className, "aria-label": title }, element("h2", {}, title), ...content);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** The last answer is the usual one. Gives undefined for Cancel. */
export function ask<Answer extends string>(
  title: string,
  text: string,
  answers: readonly Answer[],
): Promise<Answer | undefined> {
  const buttons = ["Cancel", ...answers].map((answer) => {
    const isUsual = answer === answers.at(-1);
    return button({ class: isUsual && "primary", autofocus: isUsual, onclick: () => dialog.close(answer) }, answer);
  });
  const dialog = openDialog("question", title, element("p", {}, text), div("actions", ...buttons));
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(answers.find((answer) => answer === dialog.returnValue))),
  );
}
