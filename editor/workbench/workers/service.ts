// The worker that holds the language service.

import { openSheet } from "../../../runtime/data/read/open.js";
import { settingsOf } from "../../../runtime/data/read/settings.js";
import { fileOf } from "../../../runtime/files.js";
import { createService } from "../../service/index.js";
import { decode } from "../files/encoding.js";
import { linkToPage, type Remote } from "../remote.js";
import type { PageFiles } from "./protocol.js";

async function read(path: string): Promise<string | undefined> {
  const bytes = await page.bytesOf(path);
  return bytes && decode(bytes)?.text;
}

async function headers(path: string): Promise<readonly string[]> {
  const bytes = await page.bytesOf(path);
  return bytes ? (await openSheet(fileOf(path, bytes), settingsOf({}, path))).headers : [];
}

const page: Remote<PageFiles> = linkToPage(
  createService({
    read: (path) => read(path).catch(() => undefined),
    list: () => page.list(),
    headers: (path) => headers(path).catch(() => []),
  }),
);
