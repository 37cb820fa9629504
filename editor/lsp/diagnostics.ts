// Publishes the problems of every open document after a change: the quick ones at once, and after a pause those that
// need every scenario expanded. A newer change ends the older round.

import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import { DiagnosticSeverity, type Connection, type Diagnostic } from "vscode-languageserver";
import type { Problem } from "../service/protocol.js";
import { rangeIn, type Open, type Session } from "./session.js";

const QUICK_MILLISECONDS = 20;
const THOROUGH_MILLISECONDS = 400;

export async function diagnosticOf(session: Session, { document }: Open, problem: Problem): Promise<Diagnostic> {
  const locations = await session.locations(problem.related);
  return {
    range: rangeIn(document, problem),
    severity: problem.severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code: problem.code,
    source: "duress",
    message: problem.message,
    relatedInformation: problem.related.map(({ message }, at) => ({ location: locations[at], message })),
  };
}

export class Publisher {
  private readonly latest = new Map<string, { revision: number; problems: readonly Problem[] }>();

  constructor(
    private readonly connection: Connection,
    private readonly session: Session,
  ) {}

  /** Those on show, if nothing has changed since. */
  async problemsOf({ path, document }: Open): Promise<readonly Problem[]> {
    const latest = this.latest.get(document.uri);
    return latest?.revision === this.session.revision ? latest.problems : this.session.service.problems(path);
  }

  clear(uri: string): void {
    this.latest.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  /** `first` is the document that is being typed in. */
  schedule(first?: string): void {
    this.round(first).catch((failure) => this.connection.console.error(`${failure?.stack ?? failure}`));
  }

  private async round(first?: string): Promise<void> {
    const { session } = this;
    const { revision } = session;
    const documents = [...session.open].toSorted(([a], [b]) => Number(b === first) - Number(a === first));
    for (const thorough of [false, true]) {
      await pause(thorough ? THOROUGH_MILLISECONDS : QUICK_MILLISECONDS);
      for (const [uri, open] of documents) {
        await nextTurn();
        if (revision !== session.revision) return;
        const problems = await session.service.problems(open.path, thorough);
        const diagnostics = await Promise.all(problems.map((problem) => diagnosticOf(session, open, problem)));
        if (revision !== session.revision) return;
        this.latest.set(uri, { revision, problems });
        await this.connection.sendDiagnostics({ uri, version: open.document.version, diagnostics });
      }
    }
  }
}
