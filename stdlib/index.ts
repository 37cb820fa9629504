// The standard library's source, built into the package so that the browser needs no files to import it.

import basel from "./basel.dur?raw";
import bonds from "./bonds.dur?raw";
import capital from "./capital.dur?raw";
import checked from "./checked.dur?raw";
import climate from "./climate.dur?raw";
import clustering from "./clustering.dur?raw";
import compare from "./compare.dur?raw";
import contagion from "./contagion.dur?raw";
import credit from "./credit.dur?raw";
import factors from "./factors.dur?raw";
import granularity from "./granularity.dur?raw";
import ifrs9 from "./ifrs9.dur?raw";
import interest_income from "./interest_income.dur?raw";
import kalman from "./kalman.dur?raw";
import merton from "./merton.dur?raw";
import mortgages from "./mortgages.dur?raw";
import ratings from "./ratings.dur?raw";
import reverse from "./reverse.dur?raw";
import risk from "./risk.dur?raw";
import seasonal from "./seasonal.dur?raw";
import standardised from "./standardised.dur?raw";
import statistics from "./statistics.dur?raw";
import time_series from "./time_series.dur?raw";

const MODULES = {
  basel,
  bonds,
  capital,
  checked,
  climate,
  clustering,
  compare,
  contagion,
  credit,
  factors,
  granularity,
  ifrs9,
  interest_income,
  kalman,
  merton,
  mortgages,
  ratings,
  reverse,
  risk,
  seasonal,
  standardised,
  statistics,
  time_series,
};

export const STANDARD_LIBRARY: ReadonlyMap<string, string> = new Map(
  Object.entries(MODULES).map(([name, source]) => [`std/${name}`, source]),
);
