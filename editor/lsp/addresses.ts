// Between an editor's URIs and the service's paths. Editors spell a Windows drive as `C:`, `c:` or `c%3A`; all give one
// path, whatever system this runs on.

import { normalise } from "../../compiler/paths.js";

export const canonical = (path: string): string => normalise(path).replace(/^[A-Z]:/, (drive) => drive.toLowerCase());

/** Some editors leave a `%` in a name as it is. */
const decoded = (text: string): string =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());

/** Undefined for what is not a file, such as a document that was never saved. */
export function pathOfUri(uri: string): string | undefined {
  const match = /^file:(?:\/\/([^/]*))?(\/.*)$/is.exec(uri);
  if (!match) return undefined;
  const [, host, path] = match;
  if (host && host !== "localhost") return canonical(decoded(`//${host}${path}`));
  return canonical(decoded(path).replace(/^\/(?=[A-Za-z]:(\/|$))/, ""));
}

export function uriOfPath(path: string): string {
  const encoded = path.split("/").map(encodeURIComponent).join("/");
  if (path.startsWith("//")) return `file:${encoded}`;
  return path.startsWith("/") ? `file://${encoded}` : `file:///${encoded.replace("%3A", ":")}`;
}
