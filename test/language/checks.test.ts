import { describe, expect, test } from "vitest";
import { errorsOf, run } from "../support.js";

const verdicts = ({ checks }) => checks.map(({ scenario, passed }) => `${scenario} ${passed}`);

describe("a check with `where`", () => {
  test.each([
    ["k > 1 where k > 1", true],
    ["k > 2 where k > 1", false],
    ["log(k - 2) >= 0 where k == 3", true],
    ["true where k == 2", true],
    ["k > 0 where k > 3", false],
    ["k > 0 where false", false],
  ])("%s", async (check, passed) => {
    expect(verdicts(await run(`dim k = 1..3\ncheck "c": ${check}`))).toEqual([`baseline ${passed}`]);
  });

  test("a selection without a value is an error", async () => {
    const [{ code }] = await errorsOf('dim k = 1..3\ncheck "c": true where log(k - 2) > 5');
    expect(code).toBe("D501");
  });

  const SOMETIMES = 'x = 1\ncheck "c": x < 9 where x > 1\nscenario s { x = 2 }';

  test("one scenario with cells is enough", async () => {
    const result = await run(SOMETIMES);
    expect(verdicts(result)).toEqual(["baseline true", "s true"]);
    expect(result.warnings).toEqual([]);
  });

  test("a run that leaves that scenario out warns", async () => {
    const result = await run(SOMETIMES, { scenarios: ["baseline"] });
    expect(verdicts(result)).toEqual(["baseline true"]);
    expect(result.warnings.map(({ code }) => code)).toEqual(["D520"]);
  });

  test("its selection may read a scenario that is not run", async () => {
    const text = 'x = 1\ncheck "c": x == 1 where x@s == 2\nscenario s { x = 2 }';
    expect(verdicts(await run(text, { scenarios: ["baseline"] }))).toEqual(["baseline true"]);
  });
});

test("the baseline's own checks run once, from any file and any number of blocks", async () => {
  const files = { "part.dur": 'x = 1\nscenario baseline { check "a": x == 1 }' };
  const text = `import "./part.dur"
scenario s extends baseline {
  part.x = 2
  check "s": part.x == 2
}
scenario baseline { check "b": part.x == 1 }
scenario baseline { check "c": part.x == 2 }`;
  const { checks } = await run(text, { files });
  expect(checks.map(({ name, scenario, passed }) => `${name} ${scenario} ${passed}`).toSorted()).toEqual([
    "a baseline true",
    "b baseline true",
    "c baseline false",
    "s s true",
  ]);
});
