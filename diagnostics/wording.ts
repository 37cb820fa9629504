// Small pieces of English that messages share, and the search for what a misspelt word was meant to be.

/** Edits between two words; swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The candidate that `word` is most likely a slip for, if any is near. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(word.length - 1, Math.max(1, Math.floor(word.length / 3)));
  for (const candidate of candidates) {
    if (candidate === word || word.length > 200 || Math.abs(candidate.length - word.length) > limit) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

export const code = (text: string): string => `\`${text}\``;
export const quoted = (text: string): string => JSON.stringify(text);

export function didYouMean(word: string, candidates: Iterable<string>, show = code): string | undefined {
  const match = closest(word, candidates);
  return match === undefined ? undefined : `did you mean ${show(match)}?`;
}

/** What a "did you mean" offers, each as it would be written in a program. */
export function suggestionsIn(help = ""): string[] {
  if (!help.startsWith("did you mean ")) return [];
  return [...help.matchAll(/`([^`]+)`|"(?:[^"\\]|\\.)*"/g)].map(([text, name]) => name ?? text);
}

export const grouped = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ",");

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** "a, b and c", cut short after `most` items. */
export function listed(items: readonly string[], most = 12, conjunction = "and"): string {
  if (items.length > most) return `${items.slice(0, most).join(", ")} and ${grouped(items.length - most)} more`;
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

export function bytes(count: number): string {
  if (count >= 1e12) return `${grouped(Math.round(count / 1e12))} TB`;
  return count >= 1e9 ? `${(count / 1e9).toFixed(1)} GB` : `${Number((count / 1e6).toFixed(1))} MB`;
}
