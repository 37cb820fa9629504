// Shows the messages of several programs in turn. Those of a module that they share are shown only the first time.

import { DuressError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { renderDiagnostic } from "../report/diagnostics.js";
import { reportFailure } from "./failures.js";
import { isInterruption } from "./interrupt.js";
import { sayDiagnostics } from "./terminal.js";

export class MessagesOnce {
  private readonly shown = new Set<string>();
  warnings = 0;

  say(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) {
      const text = renderDiagnostic(diagnostic);
      if (this.shown.has(text)) continue;
      this.shown.add(text);
      if (diagnostic.severity === "warning") this.warnings++;
      sayDiagnostics([diagnostic]);
    }
  }

  /** Reports the failure of one program's task in place of throwing it, so that the other programs go on. */
  async attempt<T>(task: () => Promise<T>): Promise<T | undefined> {
    try {
      return await task();
    } catch (failure) {
      if (isInterruption(failure)) throw failure;
      if (failure instanceof DuressError) this.say(failure.diagnostics);
      else reportFailure(failure);
      return undefined;
    }
  }
}
