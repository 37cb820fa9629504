// Light and dark. The page follows the system until the user chooses. The page's own colours are in styles/theme.css.

import { iconButton } from "../dom.js";
import type { Memory } from "../files/memory.js";
import { editor } from "../monaco.js";

const SCHEMES = ["light", "dark"] as const;
type Scheme = (typeof SCHEMES)[number];
type Pairs = Readonly<Record<string, readonly [light: string, dark: string]>>;

const TOKENS: Pairs = {
  "": ["1f2633", "d9dee8"],
  comment: ["687386", "8590a3"],
  keyword: ["6b3fc4", "b9a0f7"],
  string: ["1a7549", "86cfa0"],
  number: ["b0500f", "f0b277"],
  type: ["0c7285", "6cc9d9"],
  "identifier.function": ["1f5bc7", "85b4fb"],
  operator: ["566175", "9ca7ba"],
  delimiter: ["566175", "9ca7ba"],
};

const COLOURS: Pairs = {
  "editor.background": ["#ffffff", "#161a22"],
  "editor.foreground": ["#1f2633", "#d9dee8"],
  "editor.lineHighlightBackground": ["#f4f6fa", "#1c212b"],
  "editor.lineHighlightBorder": ["#00000000", "#00000000"],
  "editorLineNumber.foreground": ["#a3abba", "#566073"],
  "editorLineNumber.activeForeground": ["#3b4456", "#b8c0cf"],
  "editorIndentGuide.background1": ["#e9ecf2", "#262c38"],
  "editorInlayHint.background": ["#eff2f7", "#222835"],
  "editorInlayHint.foreground": ["#687386", "#8f9aad"],
  "editorWidget.background": ["#ffffff", "#1e232e"],
  "editorWidget.border": ["#d5dae3", "#363e4e"],
  "scrollbarSlider.background": ["#1f263324", "#dde2eb20"],
  "editor.wordHighlightBackground": ["#2a62d41a", "#77a6f724"],
  "peekViewEditor.background": ["#f5f6f9", "#101319"],
  "peekViewResult.background": ["#ffffff", "#1e232e"],
  "peekViewTitle.background": ["#ffffff", "#1e232e"],
  focusBorder: ["#2a62d4", "#77a6f7"],
};

export function themeButton(memory: Memory): HTMLElement {
  for (const [at, scheme] of SCHEMES.entries()) {
    editor.defineTheme(scheme, {
      base: scheme === "light" ? "vs" : "vs-dark",
      inherit: false,
      rules: Object.entries(TOKENS).map(([token, pair]) => ({ token, foreground: pair[at] })),
      colors: Object.fromEntries(Object.entries(COLOURS).map(([name, pair]) => [name, pair[at]])),
    });
  }
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = SCHEMES.find((scheme) => scheme === memory.get("theme"));
  const ofSystem = (): Scheme => (system.matches ? "dark" : "light");
  function apply(): void {
    document.documentElement.dataset.theme = chosen ?? ofSystem();
    editor.setTheme(chosen ?? ofSystem());
  }
  system.addEventListener("change", apply);
  apply();
  return iconButton("color-mode", "Switch between light and dark", () => {
    const other = (chosen ?? ofSystem()) === "dark" ? "light" : "dark";
    chosen = other === ofSystem() ? undefined : other;
    memory.set("theme", chosen);
    apply();
  });
}
