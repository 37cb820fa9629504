// Strongly connected components (Tarjan 1972), without recursion: a chain of equations can be of any length.

/** Scratch for a search, which is several times quicker than a map from the items. */
export interface Marked {
  mark?: number;
}

/** Whether the dependency at a place in an item's list counts. */
export type Follows<T> = (item: T, at: number) => boolean;

export interface Order<T> {
  /** Each item after all that it depends on, except within a cycle, whose members stand together. */
  readonly items: readonly T[];
  /** In the order of `items`. */
  readonly cycles: readonly (readonly T[])[];
}

/** Marks only grow, so one below a search's first was left by an earlier search. */
let nextMark = 1;

/** The mark of an item that a search has finished with. One that is still open has that plus one plus its place. */
const DONE = 0;

/** Items that the search has not met are entered if their mark is `least` or more. */
function search<T extends Marked>(
  roots: readonly T[],
  dependencies: (item: T) => readonly T[],
  follows: Follows<T> | undefined,
  least: number,
): Order<T> {
  const first = nextMark;
  const items: T[] = [];
  const cycles: T[][] = [];
  const open: T[] = [];
  // The items being searched: the last in the locals below, and the others on these stacks.
  const lists: (readonly T[])[] = [];
  const numbers: number[] = [];
  let depth = 0;
  let height = 0;
  let place = -1;
  let low = 0;
  let next = 0;
  let rest = roots;
  let selfish: Set<T> | undefined;
  while (next < rest.length || depth > 0) {
    if (next < rest.length) {
      const item = rest[next++];
      const mark = item.mark ?? 0;
      if (mark < least || mark === first + DONE || (follows && depth > 0 && !follows(open[place], next - 1))) continue;
      if (mark > first) {
        if (mark - first - 1 < low) low = mark - first - 1;
        if (item === open[place]) (selfish ??= new Set()).add(item);
        continue;
      }
      numbers[3 * depth] = place;
      numbers[3 * depth + 1] = low;
      numbers[3 * depth + 2] = next;
      lists[depth++] = rest;
      open[(place = low = height++)] = item;
      item.mark = first + height;
      if (item.mark >= nextMark) nextMark = item.mark + 1;
      rest = dependencies(item);
      next = 0;
      continue;
    }
    if (low === place) {
      if (height - place > 1 || selfish?.has(open[place])) cycles.push(open.slice(place, height));
      for (let at = place; at < height; at++) {
        open[at].mark = first + DONE;
        items.push(open[at]);
      }
      height = place;
    }
    rest = lists[--depth];
    place = numbers[3 * depth];
    low = Math.min(low, numbers[3 * depth + 1]);
    next = numbers[3 * depth + 2];
  }
  return { items, cycles };
}

/** All that `roots` depend on. Neither function may start a search of its own. */
export function orderOf<T extends Marked>(
  roots: readonly T[],
  dependencies: (item: T) => readonly T[],
  follows?: Follows<T>,
): Order<T> {
  return search(roots, dependencies, follows, 0);
}

/** Like `orderOf`, but never leaves the `members`. */
export function orderAmong<T extends Marked>(
  members: readonly T[],
  dependencies: (item: T) => readonly T[],
  follows?: Follows<T>,
): Order<T> {
  const mark = nextMark++;
  for (let at = 0; at < members.length; at++) members[at].mark = mark;
  return search(members, dependencies, follows, mark);
}

/** Visits the items in order, a cycle at a time where they are in one. */
export function eachComponent<T>(
  { items, cycles }: Order<T>,
  onAlone: (item: T) => void,
  onCycle: (members: readonly T[]) => void,
): void {
  for (let at = 0, next = 0; at < items.length;) {
    if (next < cycles.length && cycles[next][0] === items[at]) {
      at += cycles[next].length;
      onCycle(cycles[next++]);
    } else onAlone(items[at++]);
  }
}

/** The cycle that each member of one is in. */
export const cyclesByMember = <T>(cycles: Order<T>["cycles"]): Map<T, readonly T[]> =>
  new Map(cycles.flatMap((members) => members.map((member) => [member, members] as const)));

/** The components reachable from `roots`, each after all that it depends on. */
export function components<T extends Marked>(
  roots: Iterable<T>,
  dependencies: (item: T) => readonly T[],
): (readonly T[])[] {
  const result: (readonly T[])[] = [];
  eachComponent(
    orderOf([...roots], dependencies),
    (item) => result.push([item]),
    (members) => result.push(members),
  );
  return result;
}

export function isCycle<T>(component: readonly T[], dependencies: (item: T) => readonly T[]): boolean {
  return component.length > 1 || dependencies(component[0]).includes(component[0]);
}

/** A shortest way from `start` back to itself, beginning with `start`; empty if there is none. */
export function shortestLoop<T>(start: T, dependencies: (item: T) => readonly T[]): T[] {
  const cameFrom = new Map<T, T>();
  const queue = [start];
  for (const item of queue) {
    for (const next of dependencies(item)) {
      if (next === start) {
        const loop = [item];
        while (loop.at(-1) !== start) loop.push(cameFrom.get(loop.at(-1)!)!);
        return loop.toReversed();
      }
      if (!cameFrom.has(next)) queue.push(next);
      if (!cameFrom.has(next)) cameFrom.set(next, item);
    }
  }
  return [];
}
