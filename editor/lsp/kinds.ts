// The protocol's nearest kind for each of ours, which chooses its icon.

import { CompletionItemKind as Item, SymbolKind as Outline } from "vscode-languageserver";
import type { Completion, SymbolKind } from "../service/protocol.js";

export const SYMBOL_KINDS: Readonly<Record<SymbolKind, Outline>> = {
  variable: Outline.Variable,
  parameter: Outline.Constant,
  column: Outline.Field,
  dimension: Outline.Enum,
  table: Outline.Struct,
  module: Outline.Module,
  function: Outline.Function,
  model: Outline.Class,
  fit: Outline.Object,
  shock: Outline.Method,
  scenario: Outline.Event,
  unit: Outline.TypeParameter,
  output: Outline.Property,
  check: Outline.Boolean,
};

export const COMPLETION_KINDS: Readonly<Record<Completion["kind"], Item>> = {
  variable: Item.Variable,
  parameter: Item.Constant,
  column: Item.Field,
  dimension: Item.Enum,
  table: Item.Struct,
  module: Item.Module,
  function: Item.Function,
  model: Item.Class,
  fit: Item.Interface,
  shock: Item.Method,
  scenario: Item.Event,
  unit: Item.Unit,
  output: Item.Property,
  check: Item.Value,
  label: Item.EnumMember,
  header: Item.Field,
  file: Item.File,
  keyword: Item.Keyword,
  snippet: Item.Snippet,
};
