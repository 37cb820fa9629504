// The declaration that `duress import` prints for each real file runs as it stands, and reads all the file's rows.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { declarationFor } from "../../report/declaration.js";
import { describeFile } from "../../runtime/data/read/index.js";
import { sourceOf } from "../readers/support.js";
import { hasPublicFiles, PUBLIC, runWith, valuesOf } from "../support.js";
import { DATA_FILES } from "./files.js";

const MIXED_DELIMITERS = "contagion/EBA_2018.csv";
const ROWS_WITHOUT_VALUES = { "world-bank/API_NY.GDP.MKTP.KD.ZG_DS2_en_csv_v2.csv": 4 };

const describePublic = (path) => describeFile(sourceOf(readFileSync(PUBLIC + path), path), {});

/** An output that counts a portfolio's rows, or the keys at which a `data` block has any value. */
function rowCount(declaration) {
  const [, kind, table] = /^(data|portfolio) (\S+) from/m.exec(declaration);
  if (kind === "portfolio") return `output rows = count(${table})`;
  const keys = [...declaration.matchAll(/^ {2}key (\S+)(?!\S| across)/gm)].map(([, name]) => name);
  const [, spread] = /^ {2}key (\S+) across/m.exec(declaration) ?? [];
  const known = [...declaration.matchAll(/^ {2}(\S+): /gm)].map(([, name]) => `not is_missing(${table}.${name})`);
  return `output rows = count(${spread ? `any(${known[0]} over ${spread})` : known.join(" or ")} over (${keys.join(", ")}))`;
}

describe.skipIf(!hasPublicFiles("import of public files"))("import", () => {
  test.each(DATA_FILES.filter((path) => path !== MIXED_DELIMITERS))("%s", async (path) => {
    const description = await describePublic(path);
    const declaration = declarationFor(description, PUBLIC + path);
    const result = await runWith(declaration + rowCount(declaration));
    expect(valuesOf(result, "rows")).toEqual([description.rows - (ROWS_WITHOUT_VALUES[path] ?? 0)]);
  });

  test(`${MIXED_DELIMITERS} is refused for its delimiters`, async () => {
    await expect(describePublic(MIXED_DELIMITERS)).rejects.toMatchObject({ diagnostics: [{ code: "D416" }] });
  });
});
