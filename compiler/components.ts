// Strongly connected components (Tarjan 1972), without recursion: a chain of equations can be of any length.

/** The components reachable from `roots`, each after all that it depends on. */
export function components<T>(roots: Iterable<T>, dependencies: (item: T) => readonly T[]): T[][] {
  const DONE = Infinity;
  const numbers = new Map<T, number>();
  const open: T[] = [];
  const result: T[][] = [];
  const stack: { item: T; number: number; low: number; rest: readonly T[]; next: number }[] = [];
  const enter = (item: T): void => {
    const number = open.push(item) - 1;
    numbers.set(item, number);
    stack.push({ item, number, low: number, rest: dependencies(item), next: 0 });
  };
  for (const root of roots) {
    if (!numbers.has(root)) enter(root);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      if (top.next < top.rest.length) {
        const item = top.rest[top.next++];
        const number = numbers.get(item);
        if (number === undefined) enter(item);
        else top.low = Math.min(top.low, number);
        continue;
      }
      stack.pop();
      if (top.low < top.number) {
        stack[stack.length - 1].low = Math.min(stack[stack.length - 1].low, top.low);
        continue;
      }
      const component = open.splice(top.number);
      for (const item of component) numbers.set(item, DONE);
      result.push(component);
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
