// The standard library's source, built into the package so that the browser needs no files to import it.

import basel from "./basel.dur?raw";
import bonds from "./bonds.dur?raw";
import capital from "./capital.dur?raw";
import climate from "./climate.dur?raw";
import contagion from "./contagion.dur?raw";
import credit from "./credit.dur?raw";
import factors from "./factors.dur?raw";
import ifrs9 from "./ifrs9.dur?raw";
import interest_income from "./interest_income.dur?raw";
import kalman from "./kalman.dur?raw";
import merton from "./merton.dur?raw";
import mortgages from "./mortgages.dur?raw";
import ratings from "./ratings.dur?raw";
import reverse from "./reverse.dur?raw";
import risk from "./risk.dur?raw";
import standardised from "./standardised.dur?raw";
import statistics from "./statistics.dur?raw";

const MODULES = {
  basel,
  bonds,
  capital,
  climate,
  contagion,
  credit,
  factors,
  ifrs9,
  interest_income,
  kalman,
  merton,
  mortgages,
  ratings,
  reverse,
  risk,
  standardised,
  statistics,
};

export const STANDARD_LIBRARY: ReadonlyMap<string, string> = new Map(
  Object.entries(MODULES).map(([name, source]) => [`std/${name}`, source]),
);
