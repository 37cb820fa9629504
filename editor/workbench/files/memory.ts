// What the browser keeps of one folder between visits: unsaved text, and how the page was left.

export interface Draft {
  readonly text: string;
  /** The version of the file that was edited. */
  readonly base?: string;
}

const DRAFT = "draft:";

export class Memory {
  private readonly prefix: string;

  constructor(folderKey: string) {
    this.prefix = `duress:${folderKey}:`;
  }

  get<Value>(name: string): Value | undefined {
    try {
      return JSON.parse(localStorage.getItem(this.prefix + name) ?? "");
    } catch {
      return undefined;
    }
  }

  /** False if the browser's storage is full or switched off. */
  set(name: string, value: unknown): boolean {
    try {
      if (value === undefined) localStorage.removeItem(this.prefix + name);
      else localStorage.setItem(this.prefix + name, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  draft(path: string): Draft | undefined {
    return this.get(DRAFT + path);
  }

  setDraft(path: string, draft: Draft | undefined): boolean {
    return this.set(DRAFT + path, draft);
  }

  draftPaths(): string[] {
    const start = this.prefix + DRAFT;
    try {
      return Object.keys(localStorage).flatMap((key) => (key.startsWith(start) ? key.slice(start.length) : []));
    } catch {
      return [];
    }
  }
}
