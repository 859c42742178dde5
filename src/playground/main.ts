// The playground page: wires the controls to the text, and the text to the solver.
import { type Example, examples } from "playground:examples";
import type { SetDefinition } from "../problem/schema";
import { STYLE } from "../report/view/style";
import { Display } from "./display";
import { byId } from "./dom";
import { Editor } from "./editor";
import { type Geometry, setLike } from "./geometries";
import { writeSet, writeSetField } from "./rewrite";
import { Runner } from "./runner";
import type { Shape } from "./shape";
import { Slider } from "./slider";

/** What changed the text, or the view of it. */
type Cause = "text" | "geometry" | "slider" | "axes";

const TYPING_PAUSE = 350;

document.head.prepend(Object.assign(document.createElement("style"), { textContent: STYLE }));

const picker = byId<HTMLSelectElement>("example");
const source = byId<HTMLDetailsElement>("source");
const geometries = [...document.querySelectorAll<HTMLInputElement>("[name=geometry]")];
const runner = new Runner(() => new Worker("worker.js", { type: "module" }));
const editor = new Editor(byId("editor"), onTyping);
const display = new Display(() => solve("axes"), goTo);
const slider = new Slider((field, value) => {
  editor.apply(writeSetField(editor.text, field, value));
  solve("slider");
});

/** Edits outlive a look at another example. */
const drafts = new Map<Example, string>();
/** The last set of each geometry, so that switching back restores it. */
const known = new Map<Geometry, SetDefinition>();
let example = examples[0];
/** Of the set as last opened or typed; other geometries are made to its size. */
let ranges: Shape["ranges"] | null = null;
/** A geometry asked for before the ranges were known. */
let wanted: Geometry | null = null;
let typing: ReturnType<typeof setTimeout> | undefined;

function startOver(): void {
  slider.suspend();
  byId("about").textContent = example.description;
  known.clear();
  for (const set of example.sets) known.set(set.type, set);
  [ranges, wanted] = [null, null];
  display.forgetView();
  solve("text");
}

function onTyping(): void {
  runner.cancel();
  display.showBusy();
  display.forgetScales();
  slider.suspend();
  clearTimeout(typing);
  typing = setTimeout(() => solve("text"), TYPING_PAUSE);
}

function solve(cause: Cause): void {
  clearTimeout(typing);
  display.showBusy();
  runner.run({
    request: { text: editor.text, model: example.model, axes: display.axes },
    isStep: cause === "slider",
    onShape: (shape) => adopt(shape, cause),
    onIteration: (iteration) => display.showBusy(iteration),
    onOutcome(outcome, isLatest) {
      if ("answer" in outcome) display.showAnswer(outcome.answer, isLatest);
      if (!isLatest) return;
      const fault = "fault" in outcome ? outcome.fault : null;
      editor.mark(fault);
      if (fault) display.showFault(fault);
    },
  });
}

/** Brings the controls into line with a set that the worker has accepted. */
function adopt(shape: Shape, cause: Cause): void {
  const namesOf = (list: Shape["ranges"]): string => list.map(({ name }) => name).join("\n");
  if (ranges && namesOf(ranges) !== namesOf(shape.ranges)) known.clear();
  const { definition } = shape;
  const isNew = definition && JSON.stringify(definition) !== JSON.stringify(known.get(definition.type));
  if (!ranges || (cause === "text" && isNew) || known.size === 0) ranges = shape.ranges;
  if (definition) known.set(definition.type, definition);
  // A drag must not move the slider's own ends.
  if (slider.isSuspended) slider.show(shape.dial);
  for (const radio of geometries) {
    radio.checked = radio.value === definition?.type;
    radio.disabled = shape.ranges.length === 0;
  }
  if (wanted) switchTo(wanted);
}

function switchTo(type: Geometry): void {
  wanted = ranges ? null : type;
  if (!ranges) return;
  for (const radio of geometries) radio.checked = radio.value === type;
  editor.apply(writeSet(editor.text, known.get(type) ?? setLike(ranges, type)));
  slider.suspend();
  solve("geometry");
}

function goTo(offset: number): void {
  source.open = true;
  editor.goTo(offset);
}

picker.append(...examples.map(({ title }) => new Option(title)));
picker.addEventListener("change", () => {
  drafts.set(example, editor.text);
  example = examples[picker.selectedIndex];
  editor.open(drafts.get(example) ?? example.text);
  startOver();
});
byId("reset").addEventListener("click", () => {
  editor.apply([{ offset: 0, length: editor.text.length, content: example.text }]);
  startOver();
});
for (const radio of geometries) radio.addEventListener("change", () => switchTo(radio.value as Geometry));
byId("stop").addEventListener("click", () => runner.stop());
source.open = matchMedia("(min-width: 900px)").matches;
editor.open(example.text);
startOver();
