// Periods as whole numbers: a period's ordinal counts periods of its frequency from the year 0.

/** Periods in a year. */
export type Frequency = 1 | 4 | 12;

export interface Period {
  readonly frequency: Frequency;
  readonly ordinal: number;
}

export const FREQUENCY_NAMES: Readonly<Record<Frequency, string>> = { 1: "yearly", 4: "quarterly", 12: "monthly" };

/** Reads the language's own spelling: `2026`, `2026Q1` or `2026M10`. */
export function parsePeriod(text: string): Period | undefined {
  const match = /^(\d{4})(?:([QM])(\d{1,2}))?$/.exec(text);
  if (!match) return undefined;
  const frequency = match[2] === "Q" ? 4 : match[2] === "M" ? 12 : 1;
  const within = Number(match[3] ?? 1);
  if (within < 1 || within > frequency) return undefined;
  return { frequency, ordinal: Number(match[1]) * frequency + within - 1 };
}

export function formatPeriod(ordinal: number, frequency: Frequency): string {
  const year = Math.floor(ordinal / frequency);
  if (frequency === 1) return String(year);
  return `${year}${frequency === 4 ? "Q" : "M"}${ordinal - year * frequency + 1}`;
}
