// Tells listeners that something has happened.

export class Signal<Detail = void> {
  private readonly listeners: ((detail: Detail) => unknown)[] = [];

  on(listener: (detail: Detail) => unknown): void {
    this.listeners.push(listener);
  }

  emit(detail: Detail): void {
    for (const listener of this.listeners) listener(detail);
  }
}

/** Calls `action` once the calls have paused. */
export function afterPause(milliseconds: number, action: () => unknown): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

export const messageOf = (failure: unknown): string => (failure instanceof Error ? failure.message : String(failure));
