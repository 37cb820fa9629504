// What a server or an export is made from.

import { basename } from "node:path";
import { hashOf, type Disk } from "./disk.js";
import type { Description } from "./wire.js";

export interface Site {
  readonly folder: Disk;
  /** The built page. */
  readonly workbench: Disk;
  readonly examples: Disk;
  /** The file to open first. */
  readonly file?: string;
}

export const descriptionOf = ({ folder: { root }, file }: Site): Description => ({
  name: basename(root) || root,
  key: hashOf(root).slice(0, 16),
  file,
});
