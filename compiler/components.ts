// Strongly connected components (Tarjan 1972), without recursion: a chain of equations can be of any length.

/** Scratch for `components`, which is several times quicker than a map from the items. */
export interface Marked {
  mark?: number;
}

/** Marks only grow, so one below a search's first was left by an earlier search. */
let nextMark = 1;

/** The components reachable from `roots`, each after all that it depends on. `dependencies` must not search itself. */
export function components<T extends Marked>(roots: Iterable<T>, dependencies: (item: T) => readonly T[]): T[][] {
  const first = nextMark;
  const result: T[][] = [];
  const open: T[] = [];
  /** By mark: an item's place in `open`, and -1 once it has left. */
  const places: number[] = [];
  // The items being searched, the last of them in the four locals below.
  const stack: (number | readonly T[])[] = [];
  for (const root of roots) {
    let [place, low, next] = [-1, 0, 0];
    let rest: readonly T[] = [root];
    while (next < rest.length || place >= 0) {
      if (next < rest.length) {
        const item = rest[next++];
        const mark = (item.mark ?? 0) - first;
        if (mark >= 0) {
          if (places[mark] >= 0 && places[mark] < low) low = places[mark];
          continue;
        }
        stack.push(place, low, next, rest);
        item.mark = nextMark++;
        places.push((place = low = open.push(item) - 1));
        rest = dependencies(item);
        next = 0;
        continue;
      }
      if (low === place) {
        const component = open.splice(place);
        for (let at = 0; at < component.length; at++) places[component[at].mark! - first] = -1;
        result.push(component);
      }
      rest = stack.pop() as T[];
      next = stack.pop() as number;
      low = Math.min(low, stack.pop() as number);
      place = stack.pop() as number;
    }
  }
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
