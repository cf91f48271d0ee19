// @ts-check
// The dialog that marks the selected span as any rhythm.

import { element } from "./dom.js";
import { edit } from "./editing.js";
import { clock, duration, kindTitle } from "./format.js";
import { ask, field } from "./question.js";
import { store } from "./store.js";

const OTHER_NAMES = { supraventricular_run: " (SVT)", ventricular_run: " (VT)" };

export function askForRhythm() {
  const { start, end } = store.selection;
  const { kinds } = store.state;
  const names = ["sinus", ...Object.keys(kinds).filter((name) => kinds[name].markable)];
  const options = names.map((name) => new Option(kindTitle(name) + (OTHER_NAMES[name] ?? ""), name));
  const kind = element("select", { name: "kind", size: names.length, required: true }, ...options);
  const type = element("select", { name: "type" });
  const words = element("input", { name: "words", maxLength: 200, dir: "auto" });
  const typeField = field("Type", type);
  const wordsField = field("What it is", words);

  function showDetail() {
    const details = Object.entries(kinds[kind.value]?.details ?? {});
    type.replaceChildren(new Option("Not stated", ""), ...details.map(([name, title]) => new Option(title, name)));
    typeField.hidden = !details.length;
    wordsField.hidden = !kinds[kind.value]?.takes_words;
  }

  kind.addEventListener("input", showDetail);
  kind.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    kind.form.requestSubmit();
  });
  showDetail();
  const span = () => ({ kind: kind.value, start, end });
  ask(`${duration(end - start)} from ${clock(start)}`, [field("Rhythm", kind), typeField, wordsField], {
    Mark: () => edit({ action: "mark", ...span(), detail: wordsField.hidden ? type.value : words.value }),
    Unmark: () => edit({ action: "unmark", ...span() }),
  });
}
