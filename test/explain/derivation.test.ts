import { expect, test } from "vitest";
import { explain } from "../../api/node.js";
import { programOf, refusal } from "./support.js";

const BOOK = `time 2026..2028
unit EUR
unit kEUR = 1e3 EUR
dim bank = ["A", "B"]
param lgd = 40%
data macro from "macro.csv" {
  key t from "year"
  pd: %
}
portfolio loans from "loans.csv" {
  key id: text
  bank: bank
  amount: kEUR
}
book = sum(loans.amount by loans.bank)
init loss = 0 kEUR
loss = loss[t-1] # so far
  + book * macro.pd * lgd
output total = sum(loss over bank) in EUR
scenario severe {
  macro from "severe.csv"
  lgd = 50% during 2027..
  lgd += 10pp during 2028
}
`;
const files = {
  "macro.csv": "year,pd\n2026,1\n2027,2\n2028,3\n",
  "severe.csv": "year,pd\n2028,9\n2027,6\n2026,3\n",
  "loans.csv": "id,bank,amount\na,A,10\nb,B,500\nc,A,70\n\nd,A,-40\ne,A,5\n",
};
const ask = async (name, { scenario, at, set, ...options } = {}, text = BOOK) =>
  explain(await programOf(text, { files, set }), { name, scenario, at }, options);
const brief = ({ name, at, value }) => [
  name,
  ...Object.values(at),
  typeof value === "number" ? +value.toPrecision(12) : value,
];
const texts = ({ formulas }) => formulas.map(({ text }) => text);

test("an equation comes with its inputs in their units, down to the lines of the files", async () => {
  const step = await ask('loss[2027, "A"]');
  expect(brief(step)).toEqual(["loss", "A", "2027", 0.54]);
  expect(step.formulas).toEqual([
    { kind: "equation", text: "loss = loss[t-1] + book * macro.pd * lgd", file: "main.dur", line: 17 },
  ]);
  expect(step.inputs.map(brief)).toEqual([
    ["loss", "A", "2026", 0.18],
    ["book", "A", 45],
    ["macro.pd", "2027", 2],
    ["lgd", 40],
  ]);
  expect(step.inputs.map(({ unit }) => unit)).toEqual(["kEUR", "kEUR", "%", "%"]);
  const [before, , pd, lgd] = step.inputs;
  expect(pd.data).toEqual({ file: "macro.csv", line: 3, column: "pd" });
  expect(lgd.formulas).toMatchObject([{ kind: "parameter", line: 5 }]);
  expect(before.inputs[0].formulas).toMatchObject([{ kind: "init", text: "init loss = 0 kEUR", line: 16 }]);
  expect(before.inputs[1].cut).toBe("repeated");
  expect(JSON.parse(JSON.stringify(step))).toEqual(step);
});

test("a sum shows the largest terms of its own group, and the rest together", async () => {
  const step = await ask("book[A]", { terms: 2 });
  expect(step.inputs.map(brief)).toEqual([
    ["loans.amount", "c", 70],
    ["loans.amount", "d", -40],
  ]);
  expect(step.inputs.map(({ data }) => data.line)).toEqual([4, 6]);
  expect(step.others).toEqual({ count: 2, total: 15 });
});

test("only the changes that hold in the cell are shown, and a swapped file's own lines", async () => {
  const lgd = async (t) => texts(await ask("lgd", { scenario: "severe", at: { t } }));
  expect(await lgd("2026")).toEqual(["param lgd = 40%"]);
  expect(await lgd("2027")).toEqual(["lgd = 50% during 2027.."]);
  expect(await lgd("2028")).toEqual(["lgd = 50% during 2027..", "lgd += 10pp during 2028"]);
  expect(await ask("pd", { scenario: "severe" })).toMatchObject({ value: 9, data: { file: "severe.csv", line: 2 } });
  expect((await ask("lgd", { set: { lgd: "45%" } })).formulas).toMatchObject([
    { text: "param lgd = 45%", file: "--set lgd" },
  ]);
});

test("a path opens one step of an earlier answer", async () => {
  const top = await ask("total", { depth: 1 });
  expect(top.inputs.map(brief)).toEqual([
    ["loss", "B", "2028", 12000],
    ["loss", "A", "2028", 1080],
  ]);
  expect(top.inputs[1]).toMatchObject({ cut: "depth", inputs: [], path: [1] });
  const opened = await ask("total", { depth: 1, path: [1] });
  expect(opened.inputs.map(({ path }) => path)).toEqual([
    [1, 0],
    [1, 1],
    [1, 2],
    [1, 3],
  ]);
  expect(brief(opened.inputs[1])).toEqual(["book", "A", 45]);
  expect((await refusal(ask("total", { path: [7] }))).code).toBe("D706");
});

test("branches, lookups, functions, other scenarios, calendars and extremes lead to the right cells", async () => {
  const text = `time 2026Q1..2027Q4
dim year = 2026..2027
dim grade = ["A", "B", "C"]
param pd over grade = [1, 5, 3]
param chosen = "B"
fn twice(x) = 2 * x
picked = if pd["A"] > 2 then pd["C"] else twice(pd[grade = chosen]) + pd["A"]@worse
flow = position(t)
yearly = sum(flow by year)
back = spread(yearly by t)
least = min(pd over grade where grade != "A")
init left = 4
left = left[grade-1] - pd
output picked
scenario worse { pd *= 7 }`;
  const picked = await ask("picked", {}, text);
  expect(picked.inputs.map(brief)).toEqual([
    ["pd", "A", 1],
    ["twice(pd[grade = chosen])", 10],
    ["pd", "A", 7],
  ]);
  expect(picked.inputs[2].scenario).toBe("worse");
  expect(picked.inputs[1].inputs[0].inputs.map(brief)).toEqual([
    ["pd", "B", 5],
    ["chosen", "B"],
  ]);
  const back = await ask("back[2027Q2]", {}, text);
  expect(back.inputs.map(brief)).toEqual([["yearly", "2027", 26]]);
  expect(back.inputs[0].inputs.map(({ value }) => value)).toEqual([8, 7, 6, 5]);
  expect((await ask("least", {}, text)).inputs.map(brief)).toEqual([["pd", "C", 3]]);
  expect((await ask("left[A]", {}, text)).inputs[0]).toMatchObject({ value: 4, formulas: [{ kind: "init" }] });
});

test("a solved variable says so, and its loop ends", async () => {
  const step = await ask("y", { depth: 50 }, "param g = 10\nsolve {\n  y = c + g\n  c = 0.8 * y\n}\noutput y");
  expect(step.solved).toBe(true);
  expect(step.inputs.map(brief)).toEqual([
    ["c", 40],
    ["g", 10],
  ]);
  expect(step.inputs[0].inputs).toMatchObject([{ name: "y", cut: "repeated" }]);
});

test("a lead before an announcement is the value that was expected then", async () => {
  const text = "time 2026..2028\nx over t = 1\noutput y = x + x[t+1]\nscenario s {\n x = 5 announced 2027\n}";
  const before = await ask("y[2026]", { scenario: "s" }, text);
  expect(before.inputs.map(({ value, expected }) => [value, expected])).toEqual([
    [1, undefined],
    [1, true],
  ]);
  expect((await ask("y[2027]", { scenario: "s" }, text)).inputs.map(({ value }) => value)).toEqual([5, 5]);
});

test("a random vector's inputs are its row of the matrix", async () => {
  const text =
    'simulate 5 paths\ndim a = ["x", "y"]\ndim b = a\nc over (a, b) = [[1, 0.5], [0.5, 4]]\nz ~ multivariate_normal(c)\noutput z';
  const { inputs } = await ask("z[y, 2]", {}, text);
  expect(inputs.map(brief)).toEqual([
    ["c", "y", "y", 4],
    ["c", "y", "x", 0.5],
  ]);
});

test.each([
  ["los", {}, "D701", "did you mean `loss`?"],
  ["loss", { at: { grade: "A" } }, "D702", "it runs over `bank` and `t`"],
  ["book[C]", {}, "D703", 'the labels are "A" and "B"'],
  ["loss", {}, "D704", 'name it, as in loss[bank = "A"]'],
])("%s with %j is refused", async (name, options, code, help) => {
  expect(await refusal(ask(name, options))).toMatchObject({ code, help });
});

test("a cell without a value gets the message that a run would give", async () => {
  expect((await refusal(ask("macro.pd[2020]"))).message).toContain("2020");
});

test("a change that reads its own variable shows the value from before it", async () => {
  const text = "output x = 3\nfn square(a) = a ^ 2\nscenario s {\n  x += 1\n  x = square(x) where x > 3 and x < 5\n}";
  const step = await ask("x", { scenario: "s" }, text);
  expect(step.value).toBe(16);
  const [call] = step.inputs;
  expect([call, ...call.inputs].map(brief)).toEqual([
    ["square(x)", 16],
    ["x, before the change", 4],
  ]);
  expect(texts(call.inputs[0])).toEqual(["output x = 3", "x += 1"]);
});
