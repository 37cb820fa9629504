// Loads the data of each scenario. A scenario has the baseline's labels and any more that its own files bring, so a
// file that lacks a bank is an error when the bank is needed, and never a smaller total.

import { constantsOf } from "../../compiler/check/constants.js";
import type { Draft } from "../../compiler/compile.js";
import { axisFor, type Dataset, type ScenarioData } from "../../compiler/expand/dataset.js";
import { hull, type Axis } from "../../compiler/graph/axis.js";
import type { Table as Cells } from "../../compiler/graph/node.js";
import { familyOf, type Column, type Dimension, type Scenario, type Table } from "../../compiler/model.js";
import { DuressError, type DataPlace, type Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/loading.js";
import { assembleByKeys, assembleRows, placeOfRow, rowNames, type Group } from "./assemble.js";
import type { Vocabulary } from "./cells.js";
import { Labels } from "./labels.js";
import type { Library } from "./library.js";
import { columnGroups, requestFor, type Circumstances } from "./requests.js";
import type { Table as Reading } from "./table.js";

export interface LoadedData extends Dataset {
  /** Where a portfolio's row stands in its files. */
  placeOfRow(scenario: Scenario, axis: Axis, row: number): DataPlace | undefined;
}

const isOpen = ({ domain }: Dimension): boolean => domain.kind === "labels" && !domain.labels;

function waitsForLabels({ filters, columns }: Table): boolean {
  const all = [...filters, ...columns.flatMap((column) => column.filters)];
  return all.some(({ value }) => value.kind === "dimension" && isOpen(value.dimension));
}

/** Runs each task, and then throws all their errors together. */
async function allOf(tasks: readonly (() => unknown)[]): Promise<void> {
  const errors: Diagnostic[] = [];
  for (const task of tasks) {
    try {
      await task();
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      errors.push(...failure.diagnostics);
    }
  }
  if (errors.length > 0) throw new DuressError(...errors);
}

class Loader {
  readonly texts: Labels;
  readonly groups = new Map<Scenario, Group[]>();
  private readonly baseLabels = new Map<Dimension, readonly string[]>();
  private readonly indices = new Map<readonly string[], Labels>();
  private readonly numbers = new Map<unknown, number>();
  private readonly uses = new Map<Reading, number>();
  private readonly made = new Map<string, unknown>();

  constructor(
    private readonly program: Draft,
    private readonly library: Library,
    private readonly isLastLoad: boolean,
  ) {
    this.texts = new Labels([...program.model.texts]);
  }

  /** Scenarios with the same files must get the very same axes and arrays: that is what lets them share nodes. */
  private once<T>(parts: readonly unknown[], make: () => T): T {
    const key = parts
      .map((part) => this.numbers.get(part) ?? this.numbers.set(part, this.numbers.size).size - 1)
      .join();
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as T;
  }

  private position = (axis: Axis, label: string): number => {
    if (!axis.labels) return /^[1-9]\d*$/.test(label) && Number(label) <= axis.last + 1 ? Number(label) - 1 : -1;
    if (!this.indices.has(axis.labels)) this.indices.set(axis.labels, new Labels(axis.labels));
    return this.indices.get(axis.labels)!.position(label);
  };

  private async read(scenario: Scenario, labels: ReadonlyMap<Dimension, Labels>): Promise<Group[]> {
    const { model, typing } = this.program;
    const circumstances: Circumstances = {
      typing,
      constant: constantsOf(scenario),
      labelsOf(dimension, { span }) {
        const known =
          dimension.domain.kind === "labels" && (dimension.domain.labels ?? labels.get(familyOf(dimension))!.list);
        if (known && known.length > 0) return [...known];
        throw new DuressError(messages.noLabels(dimension.name, span));
      },
    };
    const groups: Group[] = [];
    const readGroup = async (table: Table, columns: Column[]): Promise<void> => {
      const files = scenario.swaps.findLast((swap) => swap.table === table)?.files ?? table.files;
      const found: Awaited<ReturnType<Library["read"]>>[] = [];
      await allOf(
        files.map(
          (file) => async () =>
            found.push(
              await this.library.read(file, circumstances.constant, requestFor(table, columns, file, circumstances)),
            ),
        ),
      );
      groups.push({
        table,
        columns,
        readings: found.map(({ reading }) => reading),
        files: found.map(({ name }) => name),
      });
      for (const { reading } of found) {
        for (const [at, { type }] of columns.entries()) {
          const list = type.kind === "dimension" ? labels.get(familyOf(type.dimension)) : undefined;
          if (list) for (const label of reading.columns[at].labels!) list.add(label);
        }
      }
    };
    for (const waiting of [false, true]) {
      const tables = model.tables.filter((table) => waitsForLabels(table) === waiting);
      await allOf(tables.flatMap((table) => columnGroups(table).map((columns) => () => readGroup(table, columns))));
    }
    return groups;
  }

  /** Reads the files and makes the axes. What it returns puts the columns together, once all scenarios are read. */
  async load(scenario: Scenario): Promise<() => Promise<ScenarioData>> {
    const { model } = this.program;
    const open = model.dimensions.filter((dimension) => isOpen(dimension) && !dimension.roleOf);
    const labels = new Map(open.map((dimension) => [dimension, new Labels(this.baseLabels.get(dimension))]));
    const groups = await this.read(scenario, labels);
    this.groups.set(scenario, groups);
    for (const [dimension, { list }] of labels)
      if (!this.baseLabels.has(dimension)) this.baseLabels.set(dimension, list);
    const labelsOf = (family: Dimension): readonly string[] | number => {
      const list = labels.get(family)?.list;
      if (list) return this.once([family, list.slice(this.baseLabels.get(family)!.length).join("\0")], () => list);
      const group = groups.find(({ table }) => table.rows === family);
      return group ? this.once([family, ...group.readings], () => rowNames(group)) : 0;
    };
    const axes = new Map<Dimension, Axis>();
    await allOf(
      model.dimensions.map((dimension) => () => {
        const found = labelsOf(familyOf(dimension));
        axes.set(
          dimension,
          this.once([dimension, found], () => axisFor(model, dimension, found)),
        );
      }),
    );
    const axis = (dimension: Dimension): Axis => axes.get(dimension)!;
    const vocabulary = { time: model.time, texts: this.texts, axis, position: this.position };
    const assemblies = groups.map((group) => {
      const used = group.columns.map(({ type }) => type.kind === "dimension" && axis(type.dimension));
      return this.once([group.columns.at(-1), ...group.readings, ...used], () => this.assembly(group, vocabulary));
    });
    return () => this.assembled(assemblies, axis);
  }

  private assembly(group: Group, vocabulary: Vocabulary): () => Map<Column, Cells> {
    for (const reading of group.readings) this.uses.set(reading, (this.uses.get(reading) ?? 0) + 1);
    const isOwn = (reading: Reading): boolean => this.isLastLoad && this.uses.get(reading) === 1;
    let outcome: { cells: Map<Column, Cells> } | { failure: unknown } | undefined;
    // A failure is remembered too, since the readings may be half converted by then.
    return () => {
      try {
        outcome ??= {
          cells: group.table.rows ? assembleRows(group, vocabulary, isOwn) : assembleByKeys(group, vocabulary),
        };
      } catch (failure) {
        outcome = { failure };
      }
      if ("failure" in outcome) throw outcome.failure;
      return outcome.cells;
    };
  }

  private async assembled(
    assemblies: readonly (() => Map<Column, Cells>)[],
    axis: ScenarioData["axis"],
  ): Promise<ScenarioData> {
    const cells = new Map<Column, Cells>();
    await allOf(assemblies.map((assemble) => () => assemble().forEach((values, column) => cells.set(column, values))));
    return {
      axis(dimension) {
        if (axis(dimension).last >= axis(dimension).first) return axis(dimension);
        throw new DuressError(messages.noLabels(dimension.name, dimension.declarations[0].span));
      },
      position: this.position,
      column: (column) => cells.get(column)!,
      reach: (dimension) =>
        [...cells.values()]
          .flatMap(({ over, extents }) =>
            extents.filter((_, at) => familyOf(over[at].dimension!) === familyOf(dimension)),
          )
          .reduce(hull, hull(axis(dimension), axis(dimension))),
    };
  }
}

/** With `isLastLoad` the library's readings may be converted where they lie, and it must not be loaded from again. */
export async function loadData(
  program: Draft,
  scenarios: readonly Scenario[],
  library: Library,
  isLastLoad = false,
): Promise<LoadedData> {
  const loader = new Loader(program, library, isLastLoad);
  const [baseline] = program.model.scenarios;
  const others = scenarios.filter((scenario) => scenario !== baseline);
  // A fault of the baseline's data would be found again in every scenario.
  async function forEach<T>(task: (scenario: Scenario) => Promise<T>): Promise<Map<Scenario, T>> {
    const results = new Map([[baseline, await task(baseline)]]);
    await allOf(others.map((scenario) => async () => results.set(scenario, await task(scenario))));
    return results;
  }
  const read = await forEach((scenario) => loader.load(scenario));
  const loaded = await forEach((scenario) => read.get(scenario)!());
  return {
    texts: loader.texts.list,
    of: (scenario) => loaded.get(scenario)!,
    placeOfRow(scenario, axis, row) {
      const group = loader.groups
        .get(scenario)!
        .find(({ table }) => axis.dimension && table.rows === familyOf(axis.dimension));
      return group && row >= 0 ? { ...placeOfRow(group, row, 0), column: undefined, cell: undefined } : undefined;
    },
  };
}
