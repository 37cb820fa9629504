// The decimal mark of one column. `1,234` means nothing until another cell, such as `1,5` or `1,234.5`, shows what
// the comma is; two cells that disagree are an error.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { ambiguousNumber, mixedDecimals, type Site } from "../../../diagnostics/reading.js";
import { asThousands, Shape } from "./numbers.js";
import type { Delimiter } from "./settings.js";

export const isDoubtful = (shape: number): boolean => shape === Shape.DoubtfulPoint || shape === Shape.DoubtfulComma;

export class DecimalMark {
  /** `Shape.Point` or `Shape.Comma`; `Shape.Plain` while it is unknown. */
  shape: number;
  private line?: number;

  constructor(
    stated: "." | "," | undefined,
    private readonly delimiter: Delimiter | undefined,
  ) {
    this.shape = stated === undefined ? Shape.Plain : stated === "." ? Shape.Point : Shape.Comma;
  }

  /** Takes note of a cell that is certainly written with a point or a comma. */
  observe(shape: number, site: Site): void {
    if (this.shape === Shape.Plain) [this.shape, this.line] = [shape, site.place.line];
    else if (shape !== this.shape)
      throw new DuressError(mixedDecimals(site, this.shape === Shape.Point ? "." : ",", this.line));
  }

  /** Decides for a column of doubtful numbers only, from the marks that the file's other columns have shown. */
  settle(value: number, shape: number, site: Site, neighbours: ReadonlySet<number>): void {
    const point = neighbours.has(Shape.Point);
    const comma = neighbours.has(Shape.Comma);
    // Semicolons are what spreadsheets write where the comma is the decimal mark, and `1.234` a thousand and more.
    if (!comma && (point || (shape === Shape.DoubtfulPoint && this.delimiter !== ";"))) this.observe(Shape.Point, site);
    else if (comma && !point && (shape === Shape.DoubtfulComma || this.delimiter !== ","))
      this.observe(Shape.Comma, site);
    else
      throw new DuressError(
        ambiguousNumber(site, value.toFixed(3).replace(".", shape === Shape.DoubtfulComma ? "," : ".")),
      );
  }

  /** The value of a doubtful number, once the mark is known. */
  resolve(value: number, shape: number): number {
    return (shape === Shape.DoubtfulPoint) === (this.shape === Shape.Point) ? value : asThousands(value);
  }
}
