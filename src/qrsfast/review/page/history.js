// @ts-check
// The list of edits, latest first.

import { byId, element } from "./dom.js";
import { inTurn } from "./editing.js";
import { clock, counted, duration, groupTitle, kindTitle, lowered } from "./format.js";
import { chooseGroup } from "./gallery.js";
import { centre } from "./paper.js";
import { spanBetween, store, update, watch } from "./store.js";

const beats = (edit) => counted(edit.count, "beat");
const kind = (edit) => ({ beat: "a beat", event: "an event" })[edit.kind] ?? lowered(kindTitle(edit.kind));

const DESCRIPTIONS = {
  relabel: (edit) => `Labelled ${beats(edit)} ${edit.label}`,
  relabel_group: (edit) => `Labelled ${edit.group < 0 ? "the beats of no group" : groupTitle(edit.group)} ${edit.label}`,
  add: (edit) => `Added ${beats(edit)} as ${edit.label}`,
  move: (edit) => `Moved a beat by ${Math.round((1000 * (edit.to - edit.sample)) / store.state.info.fs)} ms`,
  delete: (edit) => `Deleted ${beats(edit)}`,
  mark: (edit) => `Marked ${duration(edit.end - edit.start)} as ${kind(edit)}`,
  unmark: (edit) => `Unmarked ${kind(edit)} in ${duration(edit.end - edit.start)}`,
  reject: (edit) => `Rejected ${kind(edit)}`,
  confirm: (edit) => `Confirmed ${kind(edit)}`,
  tag: (edit) => `Marked ${beats(edit)} as ${edit.value ? "" : "not "}${edit.column}`,
  note: (edit) => (edit.text ? "Wrote a note" : "Removed a note"),
  choose_strip: () => "Chose a strip",
  drop_strip: () => "Removed a chosen strip",
  sign: (edit) => `Signed as ${edit.reviewer}`,
};

export function describe(edit) {
  return DESCRIPTIONS[edit.action](edit);
}

/** The time at which an edit begins, or null if it has no place. */
export function timeOfEdit(edit) {
  return edit.start ?? (edit.sample === undefined ? null : edit.sample / store.state.info.fs);
}

function goTo(edit) {
  const time = timeOfEdit(edit);
  if (edit.action === "relabel_group") chooseGroup(edit.group);
  if (time === null) return;
  centre(time, edit.end);
  update({ selection: spanBetween(time, edit.end ?? time) });
}

function editRow(edit) {
  const time = timeOfEdit(edit);
  return element(
    "button",
    { className: "row", onclick: () => inTurn(() => goTo(edit)) },
    element("span", { className: "detail" }, describe(edit)),
    time !== null && element("span", { className: "faint" }, clock(time)),
  );
}

function show() {
  if (store.panel !== "history") return;
  const rows = store.state.history.map(editRow);
  byId("history").replaceChildren(...(rows.length ? rows : [element("p", { className: "faint" }, "No edits.")]));
}

export function setUpHistory() {
  watch(["state", "panel"], show);
}
