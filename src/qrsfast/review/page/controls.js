// @ts-check
// Connects keys and buttons to the commands, and shows what is selected and what can be done with it.

import { COMMANDS, addTagCommands } from "./commands.js";
import { byId, element } from "./dom.js";
import { inTurn } from "./editing.js";
import { clock, counted, duration, groupTitle, kindTitle, number } from "./format.js";
import { labelChip } from "./labels.js";
import { selectedBeat, timeOf } from "./paper.js";
import { store, update, watch } from "./store.js";

const KEY_NAMES = { ArrowDown: "↓", ArrowUp: "↑", ArrowLeft: "←", ArrowRight: "→", " ": "Space" };
Object.assign(KEY_NAMES, { Delete: "Del", Escape: "Esc" });

const SHOWN_APART = ["sample", "label", "group", "confidence"];

const can = (command) => command.can?.() ?? true;
const run = (command) => inTurn(() => can(command) && command.run());
const key = (name) => element("kbd", {}, name);

/** A key press as the table of commands spells it. Shift counts only where it does not make the character. */
function chordOf(event) {
  const name = KEY_NAMES[event.key] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key);
  const shift = event.shiftKey && /^[A-Z]/.test(name);
  const control = (event.ctrlKey && !event.altKey) || event.metaKey; // Ctrl with Alt is AltGr
  return (control ? "Ctrl+" : "") + (shift ? "Shift+" : "") + name;
}

function onKey(event) {
  if (document.querySelector("dialog[open]") || event.target.matches("input:focus, select:focus")) return;
  const chord = chordOf(event);
  if (event.altKey && /^[A-Z←→]/.test(chord)) return; // the browser's
  if (event.target.matches("button, a") && ["Enter", "Space"].includes(chord)) return;
  const command = Object.values(COMMANDS).find(({ keys }) => keys.includes(chord));
  if (!command) return;
  event.preventDefault();
  // A key that is held must not run ahead of the eye.
  if (!event.repeat || document.body.ariaBusy !== "true") run(command);
}

function beatText() {
  const beat = selectedBeat();
  if (!beat) return [`Beat at ${clock(timeOf(store.selection))}`];
  const facts = [clock(timeOf(beat)), groupTitle(beat.group).toLowerCase()];
  for (const { heading, title, is_tag } of store.state.columns.filter((column) => !SHOWN_APART.includes(column.heading))) {
    if (is_tag && beat[heading]) facts.push(title.toLowerCase());
    if (!is_tag && heading in beat) facts.push(`${title.toLowerCase()} ${beat[heading]}`);
  }
  if (beat.was === beat.label) facts.push(`confidence ${number(beat.confidence, 2)}`);
  else facts.push(beat.was ? `was ${beat.was}` : "placed in review");
  return [element("b", {}, "Beat "), labelChip(beat.label), ` ${facts.join(" · ")}`];
}

function selectionText() {
  const { type, time, kind, start, end, group, samples } = store.selection ?? {};
  const strong = (text) => element("b", {}, text);
  if (type === "beat") return beatText();
  if (type === "beats") return [strong(counted(samples.length, "beat")), " selected"];
  const event = store.strip?.events.find((each) => each.time === time);
  if (event) return [strong("Event"), ` ${clock(time)} `, element("bdi", {}, event.note)];
  if (type === "time") return [strong(clock(time)), " · a label adds a beat here"];
  if (type === "span") return [strong(duration(end - start)), ` from ${clock(start)}`];
  if (type === "episode") {
    const title = store.strip?.spans.find((span) => span.kind === kind && span.start === start)?.title;
    return [strong(title ?? kindTitle(kind)), ` ${clock(start)} · ${duration(end - start)}`];
  }
  if (type === "group") {
    const beats = store.state.groups.find((row) => row.group === group)?.beats ?? 0;
    return [strong(groupTitle(group)), ` · all its ${counted(beats, "beat")}`];
  }
  return [element("span", { className: "faint" }, "Click a beat, or drag over the ECG to measure or mark a span.")];
}

function offerButton(command) {
  const [chord] = command.keys;
  const title = command.help ?? chord;
  const hint = chord && key(chord.replace("Shift+", "⇧"));
  const content = command.label ? [labelChip(command.label)] : [command.offer, hint];
  const ariaLabel = command.label ? `Label ${command.label}` : command.offer;
  return element("button", { title, ariaLabel, onclick: () => run(command) }, ...content);
}

const isOffered = (command) => (command.offer || command.label) && can(command) && (command.offered?.() ?? true);
let offered = [];

/** @param {string} attribute */
function buttonsWith(attribute) {
  return [...document.querySelectorAll("button")].filter((button) => button.hasAttribute(attribute));
}

function showControls() {
  byId("selection").replaceChildren(...selectionText());
  const offers = Object.values(COMMANDS).filter(isOffered);
  if (offers.length !== offered.length || offers.some((command, index) => command !== offered[index])) {
    byId("offers").replaceChildren(...offers.map(offerButton));
    offered = offers;
  }
  for (const button of buttonsWith("data-command").filter((each) => COMMANDS[each.dataset.command].can)) {
    button.disabled = !can(COMMANDS[button.dataset.command]);
  }
}

export function showView() {
  document.body.dataset.view = store.view;
  for (const button of buttonsWith("data-shows")) {
    button.ariaPressed = String(button.dataset.shows === store.view);
  }
  for (const button of buttonsWith("data-panel")) {
    button.ariaPressed = String(button.dataset.panel === store.panel);
    byId(button.dataset.panel).hidden = button.dataset.panel !== store.panel;
  }
}

/** Lets go of an episode or a beat that an edit has taken away, but keeps its place. */
function dropWhatIsGone() {
  const { selection, strip } = store;
  const { type, kind, start, end } = selection ?? {};
  const loaded = (time) => strip.start <= time && time <= strip.end;
  if (type === "beat" && loaded(timeOf(selection)) && !selectedBeat()) {
    update({ selection: { type: "time", time: timeOf(selection) } });
  }
  const isIt = (span) => span.kind === kind && span.start === start && span.end === end;
  if (type === "episode" && loaded(start) && !strip.spans.some(isIt)) {
    update({ selection: { type: "span", start, end } });
  }
}

function keepFocus(event) {
  if (event.target.closest("button")) event.preventDefault();
}

function releaseFocus() {
  if (document.activeElement instanceof HTMLElement && !document.querySelector("dialog[open]")) {
    document.activeElement.blur();
  }
}

function releaseChoice(event) {
  if (event.target.matches("select")) releaseFocus();
}

export function setUpControls() {
  addTagCommands();
  document.addEventListener("keydown", onKey);
  // The keys stay with the review after a click on a control; the keyboard can still give one the focus.
  document.addEventListener("mousedown", keepFocus);
  document.addEventListener("change", releaseChoice);
  for (const dialog of document.querySelectorAll("dialog")) dialog.addEventListener("close", releaseFocus);
  for (const button of buttonsWith("data-command")) {
    const command = COMMANDS[button.dataset.command];
    button.title ||= command.keys[0] ?? "";
    button.addEventListener("click", () => run(command));
  }
  for (const button of buttonsWith("data-panel")) {
    button.addEventListener("click", () => update({ panel: button.dataset.panel }));
  }
  for (const { keys, help } of Object.values(COMMANDS).filter((command) => command.help)) {
    const chords = keys.flatMap((chord) => [key(chord), " "]);
    byId("help-keys").append(element("tr", {}, element("th", {}, ...chords), element("td", {}, help)));
  }
  watch(["view", "panel"], showView);
  watch(["strip"], dropWhatIsGone);
  watch(["state", "selection", "strip", "view"], showControls);
  showControls();
}
