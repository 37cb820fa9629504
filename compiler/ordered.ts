// Short lists of dimensions or axes, kept in order. Every node and term has one, so these avoid making new ones.

const singletons = new WeakMap<object, readonly object[]>();

/** Always the same list for an item, so that most equal lists are one. */
function alone<T extends object>(item: T): readonly T[] {
  let list = singletons.get(item);
  if (!list) singletons.set(item, (list = [item]));
  return list as readonly T[];
}

/** The items of both lists, in order, given that the first is. */
export function merged<T extends { readonly order: number }>(sorted: readonly T[], more: readonly T[]): readonly T[] {
  if (more === sorted) return sorted;
  let isNew = false;
  let isSorted = true;
  for (let at = 0; at < more.length; at++) {
    isNew ||= !sorted.includes(more[at]);
    isSorted &&= at === 0 || more[at - 1].order < more[at].order;
  }
  if (!isNew) return sorted;
  if (sorted.length === 0 && more.length === 1) return alone(more[0]);
  let isCovered = isSorted;
  for (let at = 0; at < sorted.length; at++) isCovered &&= more.includes(sorted[at]);
  return isCovered ? more : [...new Set([...sorted, ...more])].toSorted((a, b) => a.order - b.order);
}
