// The middle of the page: the editor, a data file's preview, or a way to begin.

import { button, div, element, fill, icon, span } from "../dom.js";
import { isData, nameOf } from "../files/kinds.js";
import type { Project } from "../files/project.js";
import { pathOf, type TextDocument } from "../files/text-document.js";
import { editor, KeyCode, KeyMod, type IPosition, type IRange } from "../monaco.js";
import type { Place } from "../workers/protocol.js";
import { tell } from "./dialogs.js";
import { showGallery } from "./gallery.js";
import { newFile } from "./new-file.js";
import { DataPreview } from "./preview.js";
import { save, type Tabs } from "./tabs.js";

const OPTIONS: editor.IStandaloneEditorConstructionOptions = {
  model: null,
  automaticLayout: true,
  fixedOverflowWidgets: true,
  fontFamily: 'ui-monospace, "SF Mono", Menlo, "Cascadia Mono", Consolas, "DejaVu Sans Mono", monospace',
  fontSize: 12,
  lineHeight: 19,
  lineNumbersMinChars: 4,
  lineDecorationsWidth: 4,
  padding: { top: 10, bottom: 10 },
  minimap: { enabled: false },
  overviewRulerBorder: false,
  scrollbar: { useShadows: false, verticalScrollbarSize: 10, horizontalScrollbarSize: 10 },
  scrollBeyondLastLine: false,
  wordWrap: "on",
  wordWrapBreakAfterCharacters: " \t,",
  wordWrapBreakBeforeCharacters: "",
  wrappingIndent: "indent",
  wordBasedSuggestions: "off",
  acceptSuggestionOnEnter: "smart",
  quickSuggestions: { other: "on", strings: "on", comments: "off" },
  inlayHints: { padding: true },
  readOnlyMessage: { value: "The standard library cannot be edited. Copy what you need into a file of your own." },
};

export class Stage {
  private readonly banner = element("div", { class: "banner", role: "alert", hidden: true });
  private readonly code = div("code");
  private readonly preview: DataPreview;
  private readonly welcome: HTMLElement;
  readonly element = div("stage", this.banner, this.code);
  readonly editor = editor.create(this.code, OPTIONS);
  /** The one in the editor. */
  document?: TextDocument;
  private readonly viewStates = new WeakMap<TextDocument, editor.ICodeEditorViewState | null>();

  constructor(
    private readonly project: Project,
    private readonly tabs: Tabs,
  ) {
    this.preview = new DataPreview(project, async (path) => {
      if (await project.load(path)) await tabs.open({ path, line: 1 });
      else tell(`${nameOf(path)} is too large to edit here, or is not text.`);
    });
    this.welcome = div(
      "empty welcome",
      element("h2", {}, "Write a scenario, and watch the results move"),
      element("p", {}, "Open a file on the left, begin a new one, or copy a worked example."),
      div(
        "actions",
        button({ onclick: () => newFile(project, tabs) }, icon("new-file"), "New file"),
        button({ class: "primary", onclick: () => showGallery(project, tabs) }, icon("library"), "Browse examples"),
      ),
    );
    this.element.append(this.preview.element, this.welcome);
    for (const part of [this.code, this.preview.element, this.welcome]) part.hidden = true;
    tabs.shown.on((place) => this.show(place));
    project.stateChanged.on((document) => document === this.document && this.drawBanner());
    editor.addKeybindingRule({
      keybinding: KeyMod.Shift | KeyMod.Alt | KeyCode.KeyF,
      command: "editor.action.formatDocument",
    });
    editor.registerEditorOpener({
      openCodeEditor: (_, uri, target?: IRange | IPosition) => {
        const [line, column] = !target
          ? []
          : "column" in target
            ? [target.lineNumber, target.column]
            : [target.startLineNumber, target.startColumn];
        void tabs.open({ path: pathOf(uri), line, column });
        return true;
      },
    });
  }

  async reveal(path: string, offset: number): Promise<void> {
    const position = (await this.project.load(path))?.model.getPositionAt(offset);
    await this.tabs.open({ path, line: position?.lineNumber, column: position?.column });
  }

  private show(place: Place | undefined): void {
    const loaded = place && this.project.documents.get(place.path);
    const document = loaded && (!isData(loaded.path) || place.line || loaded.isUnsaved) ? loaded : undefined;
    [this.code.hidden, this.preview.element.hidden, this.welcome.hidden] = [!document, !place || !!document, !!place];
    if (place && !document) void this.preview.show(place.path);
    else this.preview.hide();
    if (document !== this.document) {
      if (this.document) this.viewStates.set(this.document, this.editor.saveViewState());
      this.document = document;
      this.editor.setModel(document?.model ?? null);
      this.editor.updateOptions({ readOnly: document?.isReadOnly });
      this.editor.layout();
      if (document) this.editor.restoreViewState(this.viewStates.get(document) ?? null);
    }
    this.drawBanner();
    if (place?.line) {
      const position = { lineNumber: place.line, column: place.column ?? 1 };
      this.editor.setPosition(position);
      this.editor.revealPositionInCenterIfOutsideViewport(position, editor.ScrollType.Immediate);
    }
    this.editor.focus();
  }

  private drawBanner(): void {
    const { document } = this;
    this.banner.hidden = !document?.conflict;
    if (!document?.conflict) return;
    const isGone = document.conflict.version === undefined;
    const text = `${nameOf(document.path)} ${isGone ? "was deleted" : "changed on disk"} while you had unsaved edits.`;
    if (this.banner.querySelector(".text")?.textContent === text) return;
    fill(
      this.banner,
      icon("warning"),
      span("text", text),
      button({ onclick: () => this.document?.revert() }, isGone ? "Discard mine" : "Use the disk's"),
      button(
        { onclick: () => this.document && save(this.document, true) },
        isGone ? "Save mine" : "Overwrite with mine",
      ),
    );
  }
}
