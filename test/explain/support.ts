import { compile, DuressError } from "../../api/node.js";

export const programOf = (text, options = {}) => compile({ path: "main.dur", text }, options);

export async function refusal(answer) {
  const failure = await answer.then(
    () => new Error("there was an answer"),
    (thrown) => thrown,
  );
  if (!(failure instanceof DuressError)) throw failure;
  return failure.diagnostics[0];
}
