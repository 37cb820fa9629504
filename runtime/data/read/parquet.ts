// Reads a Parquet file one row group at a time, and only the columns that are wanted. Its "lines" are its rows,
// counted from 1.

import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type Compressors,
  type DecodedArray,
} from "hyparquet";
import { DuressError } from "../../../diagnostics/diagnostic.js";
import { damagedFile } from "../../../diagnostics/reading.js";
import type { ByteSource } from "../table.js";
import { cellText, type Cell } from "./cells.js";
import type { Sheet } from "./sheet.js";

const SAMPLE_ROWS = 100;

function convert(value: unknown): Cell {
  if (typeof value === "number") return Number.isNaN(value) ? "" : value;
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "";
  // An identifier of eighteen digits would lose its last ones as a double.
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? String(value) : value.toISOString().replace("T00:00:00.000Z", "");
  return typeof value === "object"
    ? JSON.stringify(value, (_, part) => (typeof part === "bigint" ? String(part) : part))
    : String(value);
}

function bufferOf(source: ByteSource): AsyncBuffer {
  return {
    byteLength: source.size,
    slice(start, end = source.size) {
      if (!(start >= 0 && start <= end && end <= source.size)) throw new Error("a column lies outside the file");
      const bytes = new Uint8Array(end - start);
      source.read(bytes, start);
      return bytes.buffer;
    },
  };
}

export async function openParquet(source: ByteSource): Promise<Sheet> {
  async function guarded<T>(step: () => Promise<T>): Promise<T> {
    try {
      return await step();
    } catch (failure) {
      throw new DuressError(damagedFile({ place: { file: source.name } }, "Parquet file", failure));
    }
  }
  const file = bufferOf(source);
  const { metadata, names, compressors } = await guarded(async () => {
    const found = await parquetMetadataAsync(file);
    const codecs = found.row_groups.flatMap((group) => group.columns.map((column) => column.meta_data?.codec));
    const builtIn = codecs.every((codec) => codec === "UNCOMPRESSED" || codec === "SNAPPY");
    const further: Compressors | undefined = builtIn ? undefined : (await import("hyparquet-compressors")).compressors;
    return {
      metadata: found,
      names: parquetSchema(found).children.map(({ element }) => element.name),
      compressors: further,
    };
  });
  const headers = names.map(cellText);
  const total = Number(metadata.num_rows);

  function readColumn(column: number, rowStart: number, rowEnd: number): Promise<ArrayLike<unknown>> {
    return guarded(async () => {
      const pieces: { start: number; values: DecodedArray }[] = [];
      const onChunk = (chunk: { rowStart: number; columnData: DecodedArray }): void =>
        void pieces.push({ start: chunk.rowStart, values: chunk.columnData });
      await parquetRead({ file, metadata, compressors, columns: [names[column]], rowStart, rowEnd, onChunk });
      pieces.sort((a, b) => a.start - b.start);
      const values =
        pieces.length === 1 ? pieces[0].values : pieces.flatMap((piece) => Array.from<unknown>(piece.values));
      if (values.length < rowEnd - rowStart) throw new Error(`column ${names[column]} has too few values`);
      return values;
    });
  }

  return {
    headers,
    headless: false,
    eurostat: false,
    async sample(column) {
      const length = Math.min(total, SAMPLE_ROWS);
      const values = length > 0 ? await readColumn(column, 0, length) : [];
      return Array.from({ length }, (_, row) => convert(values[row]));
    },
    async read(batch, consume) {
      const { wanted } = batch;
      let first = 0;
      for (const group of metadata.row_groups) {
        const rows = Number(group.num_rows);
        const columns: ArrayLike<unknown>[] = [];
        for (const column of rows > 0 ? wanted : []) columns.push(await readColumn(column, first, first + rows));
        for (let start = 0; start < rows; start += batch.capacity) {
          const count = Math.min(batch.capacity, rows - start);
          columns.forEach((values, index) => {
            for (let row = 0; row < count; row++) batch.set(row, wanted[index], convert(values[start + row]));
          });
          batch.numberLines(count, first + start + 1);
          consume((first + start + count) / total);
          batch.clear();
        }
        first += rows;
      }
      return [];
    },
    place: (line, column) => ({
      file: source.name,
      ...(line !== undefined && { line }),
      ...(column !== undefined && { column: headers[column] }),
    }),
  };
}
