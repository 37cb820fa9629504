// Between a file's bytes and the editor's text, whose lines always end in a line feed. The encoding, the byte-order mark
// and each line's own ending are put back on saving.

export interface TextFile {
  readonly text: string;
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
  readonly marked: boolean;
  /** One for each line but the last. */
  readonly endings: readonly string[];
}

export const EMPTY_FILE: TextFile = { text: "", encoding: "utf-8", marked: false, endings: [] };

const MARK = "\ufeff";
const LINE_END = /\r\n?|\n/g;

/** Undefined if the bytes are not text. */
export function decode(bytes: Uint8Array): TextFile | undefined {
  const opening = (bytes[0] << 8) | bytes[1];
  const encodings: TextFile["encoding"][] =
    opening === 0xfffe ? ["utf-16le"] : opening === 0xfeff ? ["utf-16be"] : ["utf-8", "windows-1252"];
  for (const encoding of encodings) {
    let whole: string;
    try {
      whole = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      continue;
    }
    if (whole.includes("\0")) return undefined;
    const marked = whole.startsWith(MARK);
    const text = whole.slice(Number(marked)).replace(LINE_END, "\n");
    return { text, encoding, marked, endings: whole.match(LINE_END) ?? [] };
  }
  return undefined;
}

export const usualEnding = ({ endings }: TextFile): string =>
  ["\r\n", "\r"].find((ending) => endings.filter((one) => one === ending).length * 2 > endings.length) ?? "\n";

/** Where endings are mixed, a line keeps the one it had, and a new line gets the usual one. */
function withEndings(text: string, original: TextFile): string {
  const usual = usualEnding(original);
  if (original.endings.every((ending) => ending === usual)) return text.replaceAll("\n", usual);
  const before = original.text.split("\n");
  const endingsOf = new Map<string, string[]>();
  for (let at = original.endings.length - 1; at >= 0; at--) {
    if (!endingsOf.has(before[at])) endingsOf.set(before[at], []);
    endingsOf.get(before[at])!.push(original.endings[at]);
  }
  let previous = "";
  return text.replace(/([^\n]*)\n/g, (_, line: string) => {
    const ending = endingsOf.get(line)?.pop() ?? usual;
    // These two would be read back as one.
    previous = previous === "\r" && line === "" && ending === "\n" ? "\r\n" : ending;
    return line + previous;
  });
}

function windows1252(text: string): Uint8Array<ArrayBuffer> {
  const characters = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Uint8Array.from([...text], (character) => {
    const byte = characters.indexOf(character);
    if (byte < 0) throw new Error(`its encoding, Windows-1252, has no "${character}"`);
    return byte;
  });
}

/** Throws if the file's encoding cannot hold the text. */
export function encode(text: string, original: TextFile): Uint8Array<ArrayBuffer> {
  const whole = (original.marked ? MARK : "") + withEndings(text, original);
  if (original.encoding === "utf-8") return new TextEncoder().encode(whole);
  if (original.encoding === "windows-1252") return windows1252(whole);
  const view = new DataView(new ArrayBuffer(whole.length * 2));
  for (let at = 0; at < whole.length; at++)
    view.setUint16(at * 2, whole.charCodeAt(at), original.encoding === "utf-16le");
  return new Uint8Array(view.buffer);
}
