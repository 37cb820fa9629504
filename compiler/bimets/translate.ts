// Translates a model in bimets' Model Description Language into a Duress program. Either all of it is translated, or
// all that stands in the way is reported.

import * as messages from "../../diagnostics/bimets.js";
import { DuressError, type Diagnostic, type Source } from "../../diagnostics/diagnostic.js";
import { FREQUENCY_NAMES } from "../../grammar/period.js";
import { checkSamples } from "./behavioural.js";
import { inOrderOfChoice } from "./conditions.js";
import { readModel } from "./definitions.js";
import { writeProgram, type Horizon, type Setting } from "./program.js";
import { findUses, findVariables, namer } from "./variables.js";

export type { Horizon };

/** What was found in the model's data file. */
export interface Database extends Pick<Setting, "path" | "options"> {
  /** The path as messages show it. */
  readonly name: string;
  readonly headers: readonly string[];
  readonly columns: readonly { readonly header: string; readonly periods?: Horizon }[];
  /** The headers of the columns that together identify a row. */
  readonly keys: readonly string[];
  readonly remarks: readonly Diagnostic[];
}

function findPeriodHeader(database: Database, horizon: Horizon, diagnostics: Diagnostic[]): string {
  const { name, columns, keys, remarks } = database;
  const periods = keys.length === 1 ? columns.find(({ header }) => header === keys[0])?.periods : undefined;
  if (!periods) diagnostics.push(messages.notADatabase(name, remarks));
  else if (periods.frequency !== horizon.frequency)
    diagnostics.push(
      messages.otherFrequency(name, FREQUENCY_NAMES[periods.frequency], FREQUENCY_NAMES[horizon.frequency]),
    );
  return keys[0];
}

const offsetOf = ({ labels }: Diagnostic): number => labels[0]?.span.start ?? -1;

export function translateBimets(source: Source, database: Database, horizon: Horizon, track: boolean): string {
  const diagnostics: Diagnostic[] = [];
  const { definitions: written, epilogue } = readModel(
    { ...source, text: source.text.replace(/\r\n?/g, "\n") },
    diagnostics,
  );
  const definitions = written.map((definition) => ({ ...definition, branches: inOrderOfChoice(definition.branches) }));
  const periodHeader = findPeriodHeader(database, horizon, diagnostics);
  checkSamples(definitions, horizon.frequency, diagnostics);
  const uses = findUses(definitions, track);
  const nameOf = namer([...uses.keys()]);
  const variables = findVariables(uses, database, nameOf, diagnostics);
  if (diagnostics.length > 0) throw new DuressError(...diagnostics.sort((a, b) => offsetOf(a) - offsetOf(b)));
  return writeProgram({ definitions, epilogue }, { ...database, horizon, track, periodHeader, variables, nameOf });
}
