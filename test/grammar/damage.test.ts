import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DuressError, renderDiagnostics } from "../../api/node.js";
import { programs } from "../engine/programs.js";
import { FILES, MISTAKES } from "../messages/mistakes.js";
import { ROOT, runWith } from "../support.js";

const TOKEN = /\s+|"[^"\n]*"|[\w.%]+|\S/g;
const SAMPLES = [
  ...Object.values(MISTAKES)
    .filter((text) => typeof text === "string" && text.length < 600)
    .map((text) => ({ text, files: FILES })),
  ...fc.sample(programs([[3, 2]]), { seed: 1, numRuns: 60 }),
  ...["book", "copula", "paths"].map((name) => ({ text: readFileSync(`${ROOT}bench/${name}.dur`, "utf8") })),
];

/** Deletes tokens, or replaces them with others from the same program or from another. */
const damaged = fc
  .tuple(
    fc.constantFrom(...SAMPLES),
    fc.constantFrom(...SAMPLES),
    fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat(), fc.nat(5))), { minLength: 1, maxLength: 3 }),
  )
  .map(([{ text, files }, other, edits]) => {
    const tokens = text.match(TOKEN);
    for (const [at, from, how] of edits) {
      const donor = how === 1 ? other.text.match(TOKEN) : tokens;
      tokens[at % tokens.length] = how === 0 ? "" : donor[from % donor.length];
    }
    return { text: (edits[0][0] % 4 === 0 ? `${other.text}\n` : "") + tokens.join(""), files };
  });

test("a damaged program runs or is refused with a message, and never throws anything else", async () => {
  const property = fc.asyncProperty(damaged, async ({ text, files }) => {
    const outcome = await runWith(text, { files }).catch((failure) => failure);
    if (outcome instanceof DuressError)
      expect(renderDiagnostics(outcome.diagnostics)).toMatch(/^(error|warning)\[D\d{3}\]/);
    else expect(outcome).toHaveProperty("manifest");
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 1500),
    endOnFailure: true,
  });
});
