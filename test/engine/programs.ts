// Seeded random programs that are valid by construction. Each variable is built from earlier ones and from lags of any,
// and every value stays finite and of modest size, so a difference between two evaluators is a fault in one of them.

import fc from "fast-check";

/** `next` gives whole numbers; when they shrink to zero, the program shrinks to its simplest form. */
function programFrom(next, rows, paths) {
  const pick = (list) => list[next() % list.length];
  const chance = (percent) => next() % 100 >= 100 - percent;
  const number = () => `(${((next() % 41) - 20) / 8})`;
  const value = (text, ...dims) => ({ text, dims: [...new Set(dims.flat())] });
  const without = ({ dims }, ...gone) => dims.filter((dim) => !gone.includes(dim));
  const known = [
    value("a", "g"),
    value("macro.u", "t"),
    value("loans.x", "loans"),
    value("m", "g", "h"),
    value("n", "n"),
    value("shock", "t", "path"),
    value("loans.z", "loans", "path"),
    value("level"),
  ];
  const bounded = ({ text, dims }) => value(`(3 * tanh(${text} / 4))`, dims);

  function subscript(x) {
    const dim = pick(x.dims.length > 0 ? x.dims : ["t"]);
    const label = (to) => ({ g: ["loans.g", "loans"], h: ["loans.g", "loans"] })[to];
    const options = {
      t: [
        ["t-1", "t"],
        ["t-2", "t"],
        ["2025Q4"],
        ["2026Q2"],
        ["t - loans.k", "t", "loans"],
        ["min(t + 1, 2026Q4)", "t"],
      ],
      g: [['"b"'], ["h", "h"], label("g"), ['max(g - 1, "a")', "g"]],
      h: [['"c"'], ["g", "g"], label("h")],
      n: [["2"], ["min(n + 1, 3)", "n"], ["loans.k + 1", "loans"], ["if shock > 0 then 1 else 3", "t", "path"]],
      loans: [['"r1"'], ["loans.peer", "loans"]],
      path: [["1"], [`${paths + 1} - path`, "path"]],
    };
    const [index, ...gained] = pick(options[dim]);
    return value(`${x.text}[${dim} = ${index}]`, without(x, dim), gained);
  }

  function reduction(x, depth) {
    const dim = pick(x.dims);
    const second = chance(25) ? pick(x.dims) : dim;
    const over = second === dim ? dim : `(${dim}, ${second})`;
    const rest = without(x, dim, second);
    const filter = expression(depth - 1);
    const key = x.dims.includes("loans") ? "loans" : undefined;
    const forms = [
      () => value(`${pick(["sum", "mean", "min", "max"])}(${x.text} over ${over})`, rest),
      () =>
        value(
          `product(logistic(${x.text}) + 0.5 over ${dim} where ${dim === "loans" || dim === "path" ? `position(${dim}) < 20` : "true"})`,
          without(x, dim),
        ),
      () => value(`sum(${x.text} over ${over} where ${filter.text} > 0.0625)`, rest, without(filter, dim, second)),
      () => value(`count(${x.text} > 0.0625 over ${over})`, rest),
      () => value(`quantile(${x.text} over ${over}, ${pick(["0", "30%", "50%", "1"])})`, rest),
      () => value(`coalesce(sd(${x.text} + position(${dim}) over ${over}), 0)`, rest),
      () => value(`cumsum(${x.text} over ${dim})`, x.dims),
      () => key && !x.dims.includes("g") && value(`sum(${x.text} by loans.g)`, without(x, key), "g"),
      () => key && !x.dims.includes("g") && value(`coalesce(max(${x.text} by loans.g), 0)`, without(x, key), "g"),
      () =>
        x.dims.includes("g") &&
        value(`sum(${x.text} over g by min(g + (${filter.text} > 0.0625), "c"))`, x.dims, filter.dims),
    ];
    return bounded(pick(forms)() || forms[0]());
  }

  function expression(depth) {
    if (depth <= 0 || !chance(85)) return chance(15) ? value(number()) : pick(known);
    const [x, y] = [expression(depth - 1), expression(depth - 2)];
    const both = (text) => value(`(${text})`, x.dims, y.dims);
    return pick([
      () => both(`${x.text} ${pick(["+", "-", "*"])} ${y.text}`),
      () => both(`${x.text} / (1 + ${y.text} ^ 2)`),
      () => both(`${pick(["min", "max"])}(${x.text}, ${y.text})`),
      () => both(`if ${y.text} > 0.0371 ${pick(["and", "or"])} not ${x.text} > 0.5371 then ${x.text} else ${number()}`),
      () => both(`(1.5 + logistic(${x.text})) ^ tanh(${y.text})`),
      () => value(`${pick(["logistic", "normal_cdf", "atan", "abs", "sin"])}(${x.text})`, x.dims),
      () => value(`${pick(["log", "sqrt"])}(1 + abs(${x.text}))`, x.dims),
      () => subscript(x),
      () => subscript(x),
      () => (x.dims.length > 0 ? reduction(x, depth) : x),
      () => (x.dims.length > 0 ? reduction(x, depth) : x),
    ])();
  }

  const lines = [];
  const names = [];
  for (let at = 0, count = 2 + (next() % 4); at < count; at++) {
    const name = `v${at}`;
    let body = bounded(expression(4));
    if (chance(45)) {
      const along = pick(["t", "t", "t", "n", "loans"]);
      const dims = [...new Set([...body.dims, along])];
      const before = `${name}[${along}-${pick([1, 1, 2])}]`;
      const others = without({ dims }, along);
      // Some recursions feed back through a total over another dimension, which turns the loops inside out.
      const feedback =
        others.length > 0 && chance(50) ? `${pick(["mean", "max"])}(${before} over ${pick(others)})` : "0";
      body = value(`${body.text} + 0.5 * ${before} - 0.25 * ${feedback}`, dims);
      lines.push(`init ${name} = ${number()}`);
    } else if (chance(15)) {
      lines.push(`hit${at} ~ bernoulli(logistic(${body.text}))`);
      body = value(`hit${at} * 1.5`, body.dims, "path");
    }
    lines.push(`${chance(60) || at === count - 1 ? "output " : ""}${name} = ${body.text}`);
    known.push(value(name, body.dims), value(name, body.dims));
    names.push(name);
  }
  const change = () =>
    `  ${pick(["level", "macro.u", 'a["b"]', "loans.x", ...names])} ${pick(["+=", "*=", "="])} ${number()} ${pick(["", "during 2026Q2..2026Q3", "during 2026Q3.."])}`;
  const text = `time 2026Q1..2026Q4
simulate ${paths} paths seed 7
dim g = ["a", "b", "c"]
dim h = g
dim n = 1..3
param level = 0.75
param a over g = [0.5, -1.25, 2]
param m over (g, h) = [[1, 0.25, -0.5], [0, 2, 1.5], [-1, 0.75, 0.125]]
data macro from "macro.csv" {
  key t
  u: number
}
portfolio loans from "loans.csv" {
  key id
  g: g
  x: number
  k: number
  peer: loans
  z ~ normal(0, 1)
}
shock ~ uniform(-1, 1) over t
${lines.join("\n")}
scenario s {
${change()}
${change()}
}
`;
  const quarters = Array.from(
    { length: 60 },
    (_, at) => `${2016 + (at >> 2)}Q${(at & 3) + 1},${((at * 37) % 19) / 7 - 1}`,
  );
  const loans = Array.from(
    { length: rows },
    (_, at) => `r${at + 1},${"abc"[(at * at) % 3]},${((at * 53) % 23) / 9 - 1},${at % 3},r${((at * 7) % rows) + 1}`,
  );
  const files = { "macro.csv": ["t,u", ...quarters].join("\n"), "loans.csv": ["id,g,x,k,peer", ...loans].join("\n") };
  return { text, files };
}

/** `sizes` lists pairs of rows and paths. */
export function programs(sizes) {
  const choices = fc.array(fc.noBias(fc.nat(9999)), { minLength: 400, maxLength: 400 });
  return fc.tuple(fc.constantFrom(...sizes), choices).map(([[rows, paths], numbers]) => {
    let at = 0;
    return programFrom(() => numbers[at++] ?? 0, rows, paths);
  });
}
