// The real data files by other people, which are read in place and are no part of the repository.

import { existsSync, readdirSync } from "node:fs";
import { PUBLIC } from "../support.js";

const entries = existsSync(PUBLIC) ? readdirSync(PUBLIC, { recursive: true, encoding: "utf8" }) : [];

/** Paths from the folder. Every file is data, but for the notes and the models in other languages. */
export const DATA_FILES = entries
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\.\w+$/.test(path) && !/\.(md|mdl)$/.test(path))
  .toSorted();
