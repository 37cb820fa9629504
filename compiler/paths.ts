// File paths, with forward slashes, so that the compiler needs no file system.

export const isAbsolute = (path: string): boolean => /^([\\/]|[A-Za-z]:[\\/])/.test(path);

export function normalise(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return (/^[\\/]{1,2}/.exec(path)?.[0].replaceAll("\\", "/") ?? "") + parts.join("/");
}

/** Where `path` leads when it is written in the file `from`. */
export function resolvePath(from: string, path: string): string {
  return normalise(isAbsolute(path) ? path : `${from}/../${path}`);
}

/** How the file `from` would write `path`. */
export function relativePath(from: string, path: string): string {
  if (isAbsolute(from) !== isAbsolute(path)) return path;
  const folder = normalise(from).split("/").slice(0, -1);
  const parts = normalise(path).split("/");
  while (folder.length > 0 && folder[0] === parts[0]) [folder, parts].forEach((list) => list.shift());
  return folder.includes("..") ? path : [...folder.map(() => ".."), ...parts].join("/");
}

/** Starts the path of every source that is a setting and no file. */
export const SETTING = "--";
