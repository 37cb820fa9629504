// A variable's values beneath its hover. They come from a worker of their own, so the results are not held up.

import type { Project } from "../files/project.js";
import { pathOf, rangeIn } from "../files/text-document.js";
import { languages } from "../monaco.js";
import { gridOf } from "../results/grid.js";
import type { Summary } from "../workers/protocol.js";
import { Runner } from "../workers/runner.js";
import { literal, markdown } from "./markdown.js";
import type { Service } from "./service.js";

const MOST_ROWS = 6;
const MOST_COLUMNS = 5;

const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;

/** Of many columns, the first few and the last. */
const few = (cells: readonly string[]): readonly string[] =>
  cells.length > MOST_COLUMNS + 1 ? [...cells.slice(0, MOST_COLUMNS - 1), "…", cells.at(-1)!] : cells;

function tableOf({ output, note, isCut }: Summary): string {
  const { down, columns, rows, count } = gridOf(output, MOST_ROWS);
  const remarks = [
    output.unit && `In ${output.unit}.`,
    rows.length < count && (isCut ? "The first rows." : `${rows.length} of ${count} rows.`),
    !isCut && note,
  ];
  return [
    line([...down, ...few(columns)].map(literal)),
    line([...down.map(() => ":--"), ...few(columns).map(() => "--:")]),
    ...rows.map(({ labels, figures }) => line([...labels, ...few(figures)].map(literal))),
    "",
    literal(remarks.filter(Boolean).join(" ")),
  ].join("\n");
}

/** `running` gives the program whose results are shown. */
export function showValuesOnHover(service: Service, project: Project, running: () => string | undefined): void {
  const runner = new Runner(project, "values");
  languages.registerHoverProvider("duress", {
    async provideHover(model, position, token) {
      const path = pathOf(model.uri);
      const hover = await service.hover(path, model.getOffsetAt(position));
      if (!hover?.variable || token.isCancellationRequested || project.documents.get(path)?.isReadOnly)
        return undefined;
      const { variable } = hover;
      const watch = token.onCancellationRequested(() => runner.cancel());
      const values = await runner.perform((worker) => worker.values(path, variable)).finally(() => watch.dispose());
      if (values === undefined) return undefined;
      const alone = path === running() ? "" : literal(" When this file is run by itself.");
      const text = typeof values === "string" ? literal(`No values: ${values}`) : tableOf(values) + alone;
      return { range: rangeIn(model, hover), contents: [markdown(text)] };
    },
  });
}
