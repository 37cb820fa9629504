// A slider for each parameter that is one number. It rewrites the number in the source, so what is saved is what was
// seen, and a drag is one step to undo.

import type { NumberParameter } from "../../service/protocol.js";
import { button, div, element, fill, icon, span } from "../dom.js";
import type { Project } from "../files/project.js";
import { rangeIn } from "../files/text-document.js";
import type { Service } from "../language/service.js";
import type { editor } from "../monaco.js";
import { digitsOf, scaleFor } from "./scale.js";

interface Slider {
  readonly element: HTMLElement;
  show(parameter: NumberParameter): void;
}

export class Sliders {
  private readonly list = div("sliders");
  private readonly count = span("count");
  readonly element = element(
    "details",
    { class: "parameters", open: true, hidden: true },
    element("summary", {}, icon("chevron-right"), "Parameters", this.count),
    this.list,
  );
  /** True while an edit is a slider's. */
  isEditing = false;
  private program?: string;
  private sliders = new Map<string, Slider>();
  private readonly wanted = new Map<string, number>();
  private writing: Promise<unknown> = Promise.resolve();
  private dragged?: editor.ITextModel;
  private edits = 0;

  constructor(
    private readonly service: Service,
    private readonly project: Project,
    private readonly reveal: (path: string, offset: number) => void,
  ) {
    project.edited.on(() => this.edits++);
  }

  /** While the program has errors, an empty answer leaves the sliders as they are. */
  async show(program: string | undefined, isSound: boolean): Promise<void> {
    if (program !== this.program) this.replace(new Map());
    this.program = program;
    const { edits } = this;
    const parameters = program ? await this.service.parameters(program) : [];
    if (program !== this.program || this.wanted.size > 0) return;
    if (edits !== this.edits) return this.show(program, false);
    if (!isSound && parameters.length === 0) return;
    this.replace(new Map(parameters.map(({ name }) => [name, this.sliders.get(name) ?? this.slider(name)])));
    for (const parameter of parameters) this.sliders.get(parameter.name)!.show(parameter);
  }

  private replace(sliders: Map<string, Slider>): void {
    // Putting an element back would end a drag.
    if ([...sliders.keys()].join() !== [...this.sliders.keys()].join())
      fill(this.list, ...[...sliders.values()].map((slider) => slider.element));
    this.sliders = sliders;
    this.element.hidden = sliders.size === 0;
    this.count.textContent = String(sliders.size);
  }

  private slider(name: string): Slider {
    let shown: NumberParameter | undefined;
    const label = button({ class: "name", onclick: () => shown && this.reveal(shown.path, shown.start) }, name);
    const range = element("input", { type: "range", "aria-label": name });
    const number = element("input", { type: "number", step: "any", "aria-label": `${name}, as a number` });
    const unit = span("unit");
    const paint = (): void => {
      const [min, max] = [Number(range.min), Number(range.max)];
      range.style.setProperty("--share", `${(100 * (range.valueAsNumber - min)) / (max - min)}%`);
    };
    range.addEventListener("input", () => {
      number.value = range.value;
      paint();
      this.set(name, range.valueAsNumber);
    });
    range.addEventListener("change", () => this.endDrag());
    number.addEventListener("change", () => {
      if (Number.isFinite(number.valueAsNumber)) this.set(name, number.valueAsNumber);
      else number.value = String(shown?.value);
      this.endDrag();
    });
    return {
      element: div("slider", label, range, number, unit),
      show(parameter) {
        const { value, suffix, documentation } = parameter;
        if (shown?.suffix !== suffix || value < Number(range.min) || value > Number(range.max))
          Object.assign(range, scaleFor(value, suffix));
        if (shown?.value !== value || document.activeElement !== number) number.value = String(value);
        range.value = String(value);
        paint();
        label.title = documentation ? `${name}: ${documentation}` : name;
        unit.title = unit.textContent = suffix.trim();
        shown = parameter;
      },
    };
  }

  private set(name: string, value: number): void {
    if (!this.wanted.has(name)) this.inTurn(() => this.write(name));
    this.wanted.set(name, value);
  }

  private endDrag(): void {
    this.inTurn(() => {
      if (!this.dragged?.isDisposed()) this.dragged?.pushStackElement();
      this.dragged = undefined;
    });
  }

  private inTurn(action: () => unknown): void {
    this.writing = this.writing.then(action).catch(reportError);
  }

  /** The place is asked for each time, and again if any text changed while the answer was on its way. */
  private async write(name: string): Promise<void> {
    const { edits, program } = this;
    const parameter = (program ? await this.service.parameters(program) : []).find((one) => one.name === name);
    const model = parameter && (await this.project.load(parameter.path))?.model;
    if (edits !== this.edits) return this.write(name);
    const value = this.wanted.get(name)!;
    this.wanted.delete(name);
    if (!model || program !== this.program) return;
    if (this.dragged !== model) (this.dragged = model).pushStackElement();
    const range = rangeIn(model, parameter);
    this.isEditing = true;
    model.pushEditOperations(null, [{ range, text: digitsOf(value, model.getValueInRange(range)) }], () => null);
    this.isEditing = false;
  }
}
