// Splits a number's gap to the baseline over a scenario's shocks, by running scenarios that have only some of them.

import { Expansion } from "../../compiler/expand/frame.js";
import { expandVariable } from "../../compiler/expand/variables.js";
import { labelAt } from "../../compiler/graph/axis.js";
import type { Node } from "../../compiler/graph/node.js";
import type { Change, Refit, Scenario, Swap } from "../../compiler/model.js";
import { conversion } from "../../compiler/units.js";
import { DuressError, type Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/explain.js";
import type { Request } from "../engine/evaluate.js";
import type { Attribution, Contribution, Quotation } from "./answers.js";
import { matchedCell } from "./cells.js";
import { quote } from "./quote.js";
import { gameOf, type Coalition } from "./shapley.js";
import { batchesOf, complete, dataFor, requestAt, requireNumber, unitOfChange, type Study } from "./study.js";

export interface Splitting {
  /** With `changes`, each line of an applied shock counts by itself. */
  readonly split?: "shocks" | "changes";
  /** How many orders to sample where there are more than eight shocks. */
  readonly orders?: number;
}

type Line = Change | Swap | Refit | "quiet";

interface Player {
  readonly quotation: Quotation;
  readonly lines: Line[];
}

/** Scenarios in one graph share what their shocks do not reach, but a graph of many is slow to plan. */
const SCENARIOS_AT_ONCE = 16;

const keyOf = ({ source, start }: Span): string => `${source.path}:${start}`;

/** The lines of one `apply` are one player, unless that leaves nothing to split. So are those of one `target`. */
function playersOf({ swaps, changes, refits, quiet }: Scenario, split: Splitting["split"]): Player[] {
  const lines = [...swaps, ...changes, ...refits];
  const deepest = lines.reduce((most, line) => Math.max(most, line.applied?.length ?? 0), 0);
  for (let level = split === "changes" ? deepest : 0; ; level++) {
    const players = new Map<string, Player>();
    for (const line of lines) {
      const chain = [...(line.applied ?? []), line.span].slice(0, level + 1);
      const key = chain.map(keyOf).join();
      if (!players.has(key)) players.set(key, { quotation: quote(chain.at(-1)!), lines: [] });
      players.get(key)!.lines.push(line);
    }
    if (quiet) players.set("", { quotation: { text: "draws at their medians", file: "", line: 0 }, lines: ["quiet"] });
    if (players.size > 1 || level >= deepest) return [...players.values()];
  }
}

/** The lines that are left keep their order. */
function partOf(scenario: Scenario, players: readonly Player[]): Scenario {
  const lines = new Set(players.flatMap((player) => player.lines));
  const kept = <Kind extends Line>(all: readonly Kind[]): Kind[] => all.filter((line) => lines.has(line));
  const { changes, swaps, refits } = scenario;
  return { ...scenario, changes: kept(changes), swaps: kept(swaps), refits: kept(refits), quiet: lines.has("quiet") };
}

/** The study's cell of a node in other data, or why it has none. */
function requestIn({ cell, frame }: Study, node: Node, expansion: Expansion, scenario: Scenario): Request | string {
  const matched = matchedCell(cell, expansion.dataset.of(scenario));
  for (const axis of node.axes) {
    const ours = frame.data.axis(axis.dimension!);
    if (!cell.has(ours)) return messages.variesOver(axis.name);
    if (!matched.has(axis)) return messages.lacksLabel(axis.name, labelAt(ours, cell.get(ours)!));
    if (axis.kind === "rows" && !axis.labels && axis !== expansion.dataset.of(frame.scenario).axis(axis.dimension!))
      return messages.rowsUnmatched(axis.name);
  }
  return requestAt(node, matched);
}

/** For each scenario, the cell's value in base units, or why it has none. */
async function valuesIn(study: Study, scenarios: readonly Scenario[]): Promise<(number | string)[]> {
  const { program, library, variable, frame } = study;
  try {
    const data = await dataFor(program, [frame.scenario, ...scenarios], library);
    const expansion = new Expansion(program.model, program.typing, data);
    const nodes = scenarios.map((scenario) => expandVariable(expansion.frame(scenario), variable));
    complete(expansion, nodes);
    const requests = nodes.map((node, at) => requestIn(study, node, expansion, scenarios[at]));
    const sound = requests.filter((request) => typeof request !== "string");
    const values = sound.length > 0 ? await study.evaluate(sound) : [];
    const checked = ([value]: Float64Array): number | string => (Number.isFinite(value) ? value : messages.NOT_FINITE);
    return requests.map((request) => (typeof request === "string" ? request : checked(values.shift()!)));
  } catch (failure) {
    if (!(failure instanceof DuressError)) throw failure;
    if (scenarios.length === 1) return [failure.diagnostics[0].message];
    const values: (number | string)[] = [];
    for (const scenario of scenarios) values.push(...(await valuesIn(study, [scenario])));
    return values;
  }
}

/** Gives what rounding left over to the last effect that is not zero. */
function closed(shocks: readonly Contribution[], gap: number): Contribution[] {
  const last = shocks.findLastIndex(({ effect }) => effect !== 0);
  const before = shocks.slice(0, last).reduce((sum, { effect }) => sum + effect, 0);
  return shocks.map((shock, at) => (at === last ? { ...shock, effect: gap - before } : shock));
}

export async function attributeGap(study: Study, { split, orders }: Splitting): Promise<Attribution> {
  const value = requireNumber(study);
  const { figure, frame } = study;
  const { fromBase } = conversion(study.unit);
  const players = playersOf(frame.scenario, split);
  const game = gameOf(players.length, orders);
  const membersOf = (coalition: Coalition): Player[] => players.filter((_, at) => coalition[at] === "1");
  const worths = new Map([["1".repeat(players.length), value]]);
  const partial = game.coalitions.filter((coalition) => !worths.has(coalition));
  for (const batch of batchesOf(partial, SCENARIOS_AT_ONCE)) {
    const scenarios = batch.map((coalition) => partOf(frame.scenario, membersOf(coalition)));
    for (const [at, found] of (await valuesIn(study, scenarios)).entries()) {
      if (typeof found === "string") {
        const shocks = membersOf(batch[at]).map(({ quotation }) => quotation.text);
        throw new DuressError(messages.noValueWith(figure.name, shocks, found));
      }
      worths.set(batch[at], found === study.value ? value : fromBase(found) + 0);
    }
  }
  const baseline = worths.get("0".repeat(players.length))!;
  const { effects, sampled } = game.split((coalition) => worths.get(coalition)!);
  const shocks = players
    .map(({ quotation }, at) => ({
      ...quotation,
      effect: effects[at],
      ...(sampled && { standardError: sampled.standardErrors[at] }),
    }))
    .toSorted((a, b) => Math.abs(b.effect) - Math.abs(a.effect));
  const gap = value - baseline;
  return {
    ...figure,
    value,
    baseline,
    gap,
    gapUnit: unitOfChange(figure.unit),
    shocks: closed(shocks, gap),
    ...(sampled && { sampledOrders: sampled.orders }),
  };
}
