// Packs worksheets into an .xlsx file as they are made. SheetJS, which reads workbooks for us, would hold every cell
// as an object first, and cannot write a frozen or bold header.

import { Zip, ZipDeflate } from "fflate";
import { encoded } from "./encode.js";
import { escaped, sheetXml, SPREADSHEET, stylesXml, tooLarge, XML_START, type Sheet } from "./xlsx-sheet.js";

const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/** A zip file holds sizes in 32 bits. */
const MOST_BYTES = 2 ** 32 - 1;
/** With one date on every part, the same results give the same bytes. */
const DATE = new Date(2000, 0, 1);

function relationships(targets: readonly (readonly [type: string, path: string])[]): string {
  const lines = targets.map(
    ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `${XML_START}<Relationships xmlns="${PACKAGE}/relationships">${lines.join("")}</Relationships>`;
}

/** The parts that say what a workbook holds, by path. */
function frameOf(sheets: readonly Sheet[], paths: readonly string[]): Record<string, string> {
  const parts = [...paths.map((path) => ["worksheet", path] as const), ["styles", "styles.xml"] as const];
  const types = [["sheet.main", "workbook.xml"], ...parts].map(
    ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`,
  );
  const tabs = sheets.map(({ name }, at) => `<sheet name="${escaped(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  return {
    "[Content_Types].xml":
      `${XML_START}<Types xmlns="${PACKAGE}/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      `<Default Extension="xml" ContentType="application/xml"/>${types.join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml":
      `${XML_START}<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}">` +
      `<bookViews><workbookView/></bookViews><sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships(parts),
    "xl/styles.xml": stylesXml(),
  };
}

export function* xlsxBytes(sheets: readonly Sheet[]): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let packed = 0;
  const zip = new Zip((failure, block) => {
    if (failure) throw failure;
    ready.push(block);
    packed += block.length;
  });

  function* add(path: string, pieces: Iterable<string>, name = path): Generator<Uint8Array> {
    const part = Object.assign(new ZipDeflate(path, { level: 3 }), { mtime: DATE });
    zip.add(part);
    let size = 0;
    for (const block of encoded(pieces)) {
      size += block.length;
      if (Math.max(size, packed) > MOST_BYTES) throw tooLarge(name, "bytes", MOST_BYTES);
      part.push(block);
      yield* ready.splice(0);
    }
    part.push(new Uint8Array(), true);
  }

  const paths = sheets.map((_, at) => `worksheets/sheet${at + 1}.xml`);
  for (const [path, text] of Object.entries(frameOf(sheets, paths))) yield* add(path, [text]);
  for (const [at, sheet] of sheets.entries()) yield* add(`xl/${paths[at]}`, sheetXml(sheet), sheet.name);
  zip.end();
  yield* ready;
}
