// Shapley (1953) values: each player's average addition to the worth of those before it, over all orders of arrival.
// With many players the orders are sampled (Castro, Gómez and Tejada 2009), each together with its reverse.

import seedrandom from "seedrandom";

/** A "1" for each player who is in, and a "0" for each who is out. */
export type Coalition = string;

export interface Split {
  readonly effects: number[];
  readonly sampled?: { readonly orders: number; readonly standardErrors: readonly number[] };
}

export interface Game {
  /** All whose worth is needed. */
  readonly coalitions: readonly Coalition[];
  split(worth: (coalition: Coalition) => number): Split;
}

const MOST_EXACT_PLAYERS = 8;
/** Sampling tries about as many coalitions as the largest exact split. */
const COALITIONS = 2 ** MOST_EXACT_PLAYERS;
const LEAST_PAIRS = 8;

const joined = (coalition: Coalition, player: number): Coalition =>
  `${coalition.slice(0, player)}1${coalition.slice(player + 1)}`;
const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
const factorial = (count: number): number => (count < 2 ? 1 : count * factorial(count - 1));

function exactGame(count: number): Game {
  const players = [...Array(count).keys()];
  const coalitions = [...Array(2 ** count).keys()].map((bits) => players.map((at) => (bits >> at) & 1).join(""));
  const ordersAfter = (coalition: Coalition): number => {
    const size = coalition.replaceAll("0", "").length;
    return factorial(size) * factorial(count - 1 - size);
  };
  const effectOf = (player: number, worth: (coalition: Coalition) => number): number => {
    const without = coalitions.filter((coalition) => coalition[player] === "0");
    return total(without.map((one) => ordersAfter(one) * (worth(joined(one, player)) - worth(one)))) / factorial(count);
  };
  return { coalitions, split: (worth) => ({ effects: players.map((player) => effectOf(player, worth)) }) };
}

function sampledGame(count: number, pairs: number): Game {
  const random = seedrandom("shapley");
  const players = [...Array(count).keys()];
  const orders = Array.from({ length: pairs }, () => {
    const keys = players.map(() => random());
    return players.toSorted((a, b) => keys[a] - keys[b]);
  }).flatMap((order) => [order, order.toReversed()]);
  const chains = orders.map((order) => {
    const chain = ["0".repeat(count)];
    for (const player of order) chain.push(joined(chain.at(-1)!, player));
    return chain;
  });
  function split(worth: (coalition: Coalition) => number): Split {
    const added = (player: number, at: number): number => {
      const place = orders[at].indexOf(player);
      return worth(chains[at][place + 1]) - worth(chains[at][place]);
    };
    const samples = players.map((player) =>
      Array.from({ length: pairs }, (_, pair) => (added(player, 2 * pair) + added(player, 2 * pair + 1)) / 2),
    );
    const effects = samples.map((sample) => total(sample) / pairs);
    const standardErrors = samples.map((sample, player) =>
      Math.sqrt(total(sample.map((one) => (one - effects[player]) * (one - effects[player]))) / (pairs - 1) / pairs),
    );
    return { effects, sampled: { orders: orders.length, standardErrors } };
  }
  return { coalitions: [...new Set(chains.flat())], split };
}

/** `orders` is used only where there are too many players to try every coalition. */
export function gameOf(players: number, orders?: number): Game {
  if (players <= MOST_EXACT_PLAYERS) return exactGame(players);
  const pairs = orders ? Math.max(2, orders / 2) : Math.max(LEAST_PAIRS, COALITIONS / players / 2);
  return sampledGame(players, Math.ceil(pairs));
}
