// Monaco's name for each kind of thing, which also chooses its icon.

import type { Completion, SymbolKind } from "../../service/protocol.js";
import type { languages } from "../monaco.js";

type Shared = keyof typeof languages.SymbolKind & keyof typeof languages.CompletionItemKind;

export const SYMBOL_KINDS: Readonly<Record<SymbolKind, Shared>> = {
  variable: "Variable",
  parameter: "Constant",
  column: "Field",
  dimension: "Enum",
  table: "Struct",
  module: "Module",
  function: "Function",
  model: "Class",
  fit: "Method",
  shock: "Event",
  scenario: "Event",
  unit: "Operator",
  output: "Interface",
  check: "Property",
};

export const COMPLETION_KINDS: Readonly<Record<Completion["kind"], keyof typeof languages.CompletionItemKind>> = {
  ...SYMBOL_KINDS,
  unit: "Unit",
  label: "EnumMember",
  header: "Text",
  file: "File",
  keyword: "Keyword",
  snippet: "Snippet",
};
