// A result as a Parquet file: the tidy table of the CSV, typed, with the manifest and the checks in its metadata.

// The package's own entry point would bring in Node's file system.
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { ParquetWriter } from "hyparquet-writer/src/parquet-writer.js";
import type { Output, RunResult } from "../runtime/result.js";
import { cellsOf } from "./cells.js";
import { verdictsOf } from "./json.js";
import { tidyLayout } from "./tidy.js";

const ROWS_IN_GROUP = 100_000;

type SchemaElement = ParquetWriter["schema"][number];
type Field = string | number | null;

const holdsText = ({ series }: Output): boolean =>
  series.some(({ values }) => Array.isArray(values) && values.some((value) => typeof value === "string"));

const columnSchema = (name: string): SchemaElement =>
  name === "value"
    ? { name, type: "DOUBLE", repetition_type: "OPTIONAL" }
    : { name, type: "BYTE_ARRAY", converted_type: "UTF8", repetition_type: "OPTIONAL" };

/** A column has one type, so a boolean is 0 or 1 in `value`, and a label, period or text is in `text`. */
export function* parquetBytes(result: RunResult): Generator<Uint8Array> {
  const { dimensions, placesIn } = tidyLayout(result.outputs);
  const hasText = result.outputs.some(holdsText);
  const names = ["output", "scenario", ...dimensions, "value", ...(hasText ? ["text"] : []), "unit"];
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: "root", num_children: names.length }, ...names.map(columnSchema)],
    kvMetadata: [
      { key: "duress.manifest", value: JSON.stringify(result.manifest) },
      { key: "duress.checks", value: JSON.stringify(verdictsOf(result)) },
    ],
  });
  const columnData = names.map((name) => ({ name, data: [] as Field[] }));

  function writeGroup(): void {
    void writer.write({ columnData, rowGroupSize: ROWS_IN_GROUP });
    for (const column of columnData) column.data = [];
  }

  function written(): Uint8Array {
    const block = bytes.getBytes().slice();
    bytes.index = 0;
    return block;
  }

  for (const output of result.outputs) {
    const places = placesIn(output);
    for (const series of output.series) {
      for (const { labels, value } of cellsOf(series)) {
        const row: Field[] = [output.name, series.scenario];
        for (const place of places) row.push(place < 0 ? null : labels[place]);
        row.push(typeof value === "string" ? null : Number(value));
        if (hasText) row.push(typeof value === "string" ? value : null);
        row.push(output.unit);
        for (let at = 0; at < row.length; at++) columnData[at].data.push(row[at]);
        if (columnData[0].data.length < ROWS_IN_GROUP) continue;
        writeGroup();
        yield written();
      }
    }
  }
  writeGroup();
  void writer.finish();
  yield written();
}
