import { describe, expect, test } from "vitest";
import { changesIn, diffOf, partsOf, repositoryWith } from "./support.js";

const BOOK = `param lgd = 0.5
portfolio loans from "loans.csv" {
  balance: number
  loss = balance * lgd
}
scenario severe {
  lgd += 0.125
  lgd *= 1.5
}
output total = sum(loans.loss over loans)
check "losses are bearable": total < 200
`;
const LOANS = "balance\n60\n40\n";

describe("what changed", () => {
  test("a commit of layout, comments and order shows no change", () => {
    const repository = repositoryWith({ "main.dur": BOOK, "loans.csv": LOANS });
    repository.commit({
      "loans.csv": LOANS.replaceAll("\n", "\r\n"),
      "main.dur": `# The book.
check "losses are bearable":total<2_00
output total=sum(
  loans.loss over loans # every loan
)
scenario severe {
      lgd+=0.1250

      lgd*=1.5
}
portfolio loans from "loans.csv" {
  loss = (balance
    * lgd)
  balance: number
}
param lgd=5e-1`,
    });
    expect(repository.diff(".", "HEAD~", "HEAD")).toMatchObject({ changes: [], outputs: [], checks: [] });
    expect(repository.duress("diff", ".", "HEAD~").stdout).toContain("No change; no output moved.");
  });

  test("the order of a scenario's changes counts", () => {
    const repository = repositoryWith({ "main.dur": BOOK, "loans.csv": LOANS });
    repository.write({ "main.dur": BOOK.replace("lgd += 0.125\n  lgd *= 1.5", "lgd *= 1.5\n  lgd += 0.125") });
    const diff = repository.diff(".");
    expect(changesIn(diff)).toEqual(["scenario severe changed"]);
    expect(diff.outputs[0].moved).toMatchObject([{ scenario: "severe", before: 93.75, after: 87.5 }]);
  });

  test("brackets that matter count", () => {
    expect(changesIn(diffOf("output x = 2 * (3 + 4)", "output x = 2 * 3 + 4"))).toEqual(["output x changed"]);
  });

  test("shocks, functions and a block's head are named, and each is applied alone", () => {
    const program = (size, factor, opening) => `shock up() { x += ${size} }
fn scaled(a) = a * ${factor}
model book(opening = ${opening}) { held = opening }
b = book()
x = 1
scenario high { apply up() }
output y = x + scaled(1) + b.held`;
    const diff = diffOf(program(1, 10, 100), program(2, 20, 200));
    expect(changesIn(diff)).toEqual(["shock up changed", "function scaled changed", "model book changed"]);
    expect(partsOf(diff)).toEqual({ "alone up": 1, "alone scaled": 10, "alone book": 100 });
  });
});

describe("what moved", () => {
  test("outputs and cells come largest first, and cells are matched by label", () => {
    const program = (labels, values, small) =>
      `dim g = ${labels}\noutput small = ${small}\noutput x over g = ${values}\noutput same = 1`;
    const { outputs } = diffOf(
      program('["a", "b", "c", "d"]', "[10, 20, 30, 40]", 1000),
      program('["e", "c", "b", "a"]', "[7, 30, 15, 11]", 1010),
    );
    expect(outputs.map(({ name }) => name)).toEqual(["x", "small"]);
    expect(outputs[0].moved.map(({ labels, change }) => [labels.g, change])).toEqual([
      ["b", -5],
      ["a", 1],
    ]);
    expect(outputs[0].added).toEqual([{ scenario: "baseline", labels: { g: "e" }, after: 7 }]);
    expect(outputs[0].removed).toEqual([{ scenario: "baseline", labels: { g: "d" }, before: 40 }]);
  });

  test("dimensions that are declared in another order move nothing", () => {
    const [a, b, x] = ["dim a = 1..2\n", "dim b = 1..3\n", "output x = 10 * a + b"];
    expect(diffOf(a + b + x, b + a + x)).toMatchObject({ changes: [], outputs: [] });
  });

  test("outputs that come, go or change unit, and checks that flip", () => {
    const diff = diffOf(
      'output old = 1\noutput r = 0.5\noutput high = r > 1\ncheck "low": r < 1\ncheck "gone": r > 0',
      'output new = 1\noutput r = 2 in %\noutput high = r > 1\ncheck "low": r < 1',
    );
    expect(diff.outputs.map(({ name, status }) => `${name} ${status}`)).toEqual([
      "high changed",
      "new added",
      "r reshaped",
      "old removed",
    ]);
    expect(diff.checks).toEqual([
      { name: "low", scenario: "baseline", before: true, after: false },
      { name: "gone", scenario: "baseline", before: true },
    ]);
  });

  test("--top keeps the largest of many cells and counts all", () => {
    const [output] = diffOf("dim n = 1..5000\noutput x = n", "dim n = 1..5000\noutput x = 2 * n", "--top", "2").outputs;
    expect(output.counts.moved).toBe(5000);
    expect(output.moved.map(({ change }) => change)).toEqual([5000, 4999]);
  });
});

describe("attribution", () => {
  test("a parameter, an equation and a data file, worked by hand", () => {
    const repository = repositoryWith({ "main.dur": BOOK, "loans.csv": LOANS });
    repository.write({
      "main.dur": BOOK.replace("0.5", "0.75").replace("balance * lgd", "balance * lgd + 1"),
      "loans.csv": `${LOANS}100\n`,
    });
    const diff = repository.diff(".");
    const baseline = diff.outputs[0].moved.find(({ scenario }) => scenario === "baseline");
    // From 100 * 0.5 to 200 * 0.75 + 3. Alone: 100 * 0.25; 1 for each of two loans; 100 * 0.5. The new loan adds 25 + 1.
    expect(baseline).toMatchObject({ before: 50, after: 153, change: 103 });
    expect(partsOf(diff, baseline)).toEqual({
      "alone lgd": 25,
      "alone loans.loss": 2,
      "alone loans.csv": 50,
      interaction: 26,
    });
    expect(repository.duress("diff", ".").stdout).toContain("✗ losses are bearable: now fails (severe)");
  });

  test("a change takes along the new declarations that it needs", () => {
    const diff = diffOf(
      "param old = 1\nparam a = 10\noutput x = a + old",
      "param a = 20\nparam base = 2\nextra = base * 2\noutput x = a + extra",
    );
    expect(partsOf(diff)).toEqual({ "alone a": 10, "alone x": 3 });
  });

  test("statements that are changed and added inside blocks, worked by hand", () => {
    const program = (slope, extra) =>
      `solve {\n y = c + 10\n c = ${slope} * y\n}\nmodel m() { ${extra} }\nb = m()\noutput x = y + b.v`;
    const parts = partsOf(diffOf(program(0.5, "v = 1"), program(0.75, "v = w\n w = 4")));
    // y goes from 10 / 0.5 to 10 / 0.25.
    expect(parts["alone c"]).toBeCloseTo(20, 7);
    expect(parts["alone m.v"]).toBeCloseTo(3, 7);
  });

  test("changes that run only together are shown together", () => {
    const diff = diffOf(
      "fn f(a) = a\nparam p = 1\noutput x = f(10) + p",
      "fn f(a, b) = a * b\nparam p = 2\noutput x = f(10, 3) + p",
    );
    expect(partsOf(diff)).toEqual({ "alone p": 1, "together f x": 20 });
  });

  test("where a change alone loses the cell, the rest is not called interaction", () => {
    const program = (a, b, c) => `a = ${a}\nb = ${b}\nc = ${c}\noutput x = a + b + c where a <= b`;
    expect(partsOf(diffOf(program(1, 2, 0), program(5, 8, 100)))).toEqual({
      "alone b": 6,
      "alone c": 100,
      "rest a": 4,
    });
  });

  test("the parts add up exactly, in either order", () => {
    const program = (a, b, c) =>
      `dim n = 1..200\na = ${a}\nb = ${b}\nc = ${c}\noutput x = exp(a * n / 17) * sin(b * n) + c / n`;
    const { moved } = diffOf(program(0.1, 0.7, 1e3), program(0.9, 0.3, -0.01)).outputs[0];
    expect(moved).toHaveLength(200);
    for (const { before, after, change, parts } of moved) {
      const amounts = parts.map(({ amount }) => amount);
      expect(amounts.reduce((sum, amount) => sum + amount)).toBe(change);
      expect(amounts.reduceRight((sum, amount) => sum + amount)).toBe(change);
      expect(Math.abs(change - (after - before))).toBeLessThan(
        1e-15 * amounts.reduce((sum, x) => sum + Math.abs(x), 0),
      );
    }
  });

  test("--no-attribution leaves the parts out", () => {
    const [cell] = diffOf("output x = 1", "output x = 3", "--no-attribution").outputs[0].moved;
    expect(cell).toEqual({ scenario: "baseline", labels: {}, before: 1, after: 3, change: 2 });
  });
});

test("in Markdown a label stays text", () => {
  const program = (value) => `dim g = ["<script>|*a*[b](c)\`@d"]\noutput x over g = ${value}\ncheck "<b>": x < 2`;
  const repository = repositoryWith({ "main.dur": program(1) });
  repository.write({ "main.dur": program(3) });
  const { stdout } = repository.duress("diff", ".", "--format", "markdown");
  expect(stdout).toContain("| baseline | &lt;script&gt;\\|\\*a\\*\\[b\\](c)\\`@&#8288;d | 1 | 3 | +2 | +2 |");
  expect(stdout).toContain("- ✗ &lt;b&gt;: now fails (baseline)");
  expect(stdout).not.toContain("<");
});
