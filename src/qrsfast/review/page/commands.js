// @ts-check
// All that a key or a button can do, as one table. The buttons, the keys and the help are made from it.

import { byId, hideMessage, showMessage } from "./dom.js";
import { deleteBeats, edit, markSpan, moveBeat, relabel, tagBeats } from "./editing.js";
import { chooseGroup, stepGroup } from "./gallery.js";
import { describe, timeOfEdit } from "./history.js";
import { loadIntervals } from "./intervals.js";
import { LABELS } from "./labels.js";
import { selectPage, selectShown, stepMember, turnPage } from "./members.js";
import { GAINS, centre, keepInView, loadStrip, scrollTo, selectedBeat, stripSeconds, timeOf } from "./paper.js";
import { isFollowingQueue, selectedItem, stepQueue, stepSection } from "./queue.js";
import { askForRhythm } from "./rhythms.js";
import { askForNote, askForSignature, askForStrip, exportResult } from "./signing.js";
import { clamp, extentOf, spanBetween, store, update } from "./store.js";

const NUDGE_S = 0.004;
const TAG_KEYS = { paced: ["P"], fusion: ["Shift+P"] };

const selected = (...types) => types.includes(store.selection?.type);
const inList = () => store.view !== "ecg";
const beatless = () => selected("episode") && store.state.kinds[store.selection.kind].beatless;
const hasBeats = () => selected("beat", "beats", "group", "span", "episode") && !beatless();

/** Whether the selected span may hold some of a kind. Only what lies around the strip is known. */
function spanMayHold(kind) {
  if (!selected("span") || !store.strip) return false;
  const { start, end } = store.selection;
  if (start < store.strip.start || end > store.strip.end) return true;
  return store.strip.spans.some((span) => span.kind === kind && span.start < end && span.end > start);
}

async function stepBeat(direction) {
  if (inList()) return stepMember(direction);
  const inView = (time) => time >= store.start && time <= store.start + stripSeconds();
  const [start] = extentOf(store.selection) ?? [-1];
  const from = inView(start) ? start : store.start + stripSeconds() / 2;
  await loadStrip();
  const onward = store.strip.beats.filter((beat) => direction * (timeOf(beat) - from) > 0);
  const beat = onward.at(direction > 0 ? 0 : -1);
  if (!beat) return;
  keepInView(timeOf(beat));
  update({ selection: { type: "beat", sample: beat.sample } });
}

function step(direction) {
  if (store.view === "groups") stepGroup(direction);
  if (store.view === "ecg") stepQueue(direction);
}

function page(direction) {
  return inList() ? turnPage(direction) : scrollTo(store.start + direction * 0.9 * stripSeconds());
}

/** Confirms or rejects the selected item, and goes on if the queue led to it. */
async function judge(action) {
  const following = isFollowingQueue();
  const item = selectedItem();
  if (item) await edit({ action, ...item });
  if (following) stepQueue(1);
}

/** Shows the place of an edit that was undone or redone, if that is out of view. */
function reveal(verb, change) {
  const time = timeOfEdit(change);
  const isOfOnePlace = time !== null && (change.count ?? 1) === 1;
  if (isOfOnePlace) keepInView(time);
  showMessage([`${verb}: ${describe(change)}.`]);
}

async function undo() {
  const [latest] = store.state.history;
  await edit({ action: "undo" });
  reveal("Undone", latest);
}

async function redo() {
  await edit({ action: "redo" });
  reveal("Redone", store.state.history[0]);
}

async function showGroups() {
  const group = selectedBeat()?.group ?? store.listed?.group ?? store.state.groups[0]?.group;
  if (group === undefined) showMessage(["There are no beats, and so no groups."]);
  else chooseGroup(group);
}

function showIntervals() {
  if (store.view !== "intervals") update({ view: "intervals", listed: null, selection: null });
  return loadIntervals();
}

function showEcg() {
  const selection = store.selection?.shown ?? (selected("group") ? null : store.selection);
  const middle = store.start + stripSeconds() / 2;
  update({ view: "ecg", selection });
  centre(middle);
}

function nudge(direction) {
  const { sample } = store.selection;
  return moveBeat(sample, sample + direction * Math.ceil((NUDGE_S * store.state.info.fs) / store.state.info.time_scale));
}

function stepGain(direction) {
  update({ gain: GAINS[clamp(GAINS.indexOf(store.gain) + direction, 0, GAINS.length - 1)], fitting: false });
}

function selectAll() {
  if (inList()) selectShown();
  else update({ selection: spanBetween(0, store.state.info.duration_s) });
}

function deselect() {
  hideMessage();
  update({ selection: null });
}

function labelCommand(label) {
  return {
    keys: [label],
    label,
    help: `Label as ${LABELS[label].name}; between beats, add one`,
    can: () => hasBeats() || selected("time"),
    run: () => relabel(label),
  };
}

function tagCommand({ name, title }) {
  return {
    keys: TAG_KEYS[name] ?? [],
    offer: title,
    help: `Mark the beats as ${title.toLowerCase()}; a label takes that off`,
    can: hasBeats,
    offered: () => selected("beat", "beats", "group"),
    run: () => tagBeats(name),
  };
}

/** Adds a command for each column of the result that is true or false. */
export function addTagCommands() {
  for (const column of store.state.columns.filter((each) => each.is_tag)) {
    COMMANDS[`tag ${column.name}`] = tagCommand(column);
  }
}

function markCommands(kind, key, name, title) {
  return {
    [`mark ${kind}`]: {
      keys: [key],
      offer: title,
      help: `Mark the span as ${name}; with Shift, unmark it`,
      can: () => selected("span") || (selected("episode") && store.selection.kind !== kind),
      offered: () => selected("span"),
      run: () => markSpan("mark", kind),
    },
    [`unmark ${kind}`]: {
      keys: [`Shift+${key}`],
      offer: kind === "unreadable" ? "Readable" : `Not ${title}`,
      can: () => spanMayHold(kind),
      run: () => markSpan("unmark", kind),
    },
  };
}

/**
 * `offer` or `label` puts a command above the strip whenever it `can` run, unless it says when it is `offered`.
 * `help` lists it in the help.
 * @type {Record<string, Command>}
 */
export const COMMANDS = {
  next: { keys: ["↓", "J"], help: "Next in the queue, or next group", run: () => step(1) },
  previous: { keys: ["↑", "K"], help: "Previous", run: () => step(-1) },
  nextSection: { keys: ["]"], help: "Next kind in the queue; [ for the previous", run: () => stepSection(1) },
  previousSection: { keys: ["["], run: () => stepSection(-1) },
  confirm: {
    keys: ["Enter"],
    offer: "Confirm",
    help: "Confirm, and go on",
    can: () => !inList() && Boolean(selectedItem() || isFollowingQueue()),
    run: () => judge("confirm"),
  },
  reject: {
    keys: ["X"],
    offer: "Reject",
    help: "Reject the episode, and go on",
    can: () => !inList() && selected("episode"),
    run: () => judge("reject"),
  },
  ...Object.fromEntries(Object.keys(LABELS).map((label) => [`label ${label}`, labelCommand(label)])),
  delete: { keys: ["Del", "Backspace"], offer: "Delete", help: "Delete the beats", can: hasBeats, run: deleteBeats },
  ...markCommands("af", "A", "atrial fibrillation", "AF"),
  ...markCommands("ventricular_fibrillation", "F", "ventricular fibrillation", "VF"),
  ...markCommands("unreadable", "U", "unreadable", "Unreadable"),
  rhythm: {
    keys: ["R"],
    offer: "Rhythm…",
    help: "Mark the span as any rhythm, or unmark it",
    can: () => selected("span", "episode"),
    run: askForRhythm,
  },
  note: { keys: ["T"], help: "Write a note on the selection", can: () => Boolean(extentOf(store.selection)), run: askForNote },
  chooseStrip: { keys: ["C"], help: "Put the span, or the ECG in view, into the report", run: askForStrip },
  findBeats: {
    keys: ["B"],
    offer: "Find beats",
    help: "Add the beats that the detector finds there, as Q",
    can: () => selected("span") || store.selection?.kind === "pause",
    run: () => edit({ action: "add", label: "Q", found_within: extentOf(store.selection) }),
  },
  later: { keys: ["."], help: "Move the beat later; , for earlier", can: () => selected("beat"), run: () => nudge(1) },
  earlier: { keys: [","], can: () => selected("beat"), run: () => nudge(-1) },
  nextBeat: { keys: ["→"], help: "Next beat; ← for the previous", run: () => stepBeat(1) },
  previousBeat: { keys: ["←"], run: () => stepBeat(-1) },
  pageOn: { keys: ["Space", "PageDown"], help: "Next page; with Shift, the previous", run: () => page(1) },
  pageBack: { keys: ["Shift+Space", "PageUp"], run: () => page(-1) },
  toStart: { keys: ["Home"], run: () => centre(extentOf(store.selection)?.[0] ?? 0) },
  toEnd: {
    keys: ["End"],
    help: "The end of the selection; Home for its start",
    run: () => centre(extentOf(store.selection)?.[1] ?? store.state.info.duration_s),
  },
  larger: { keys: ["+", "="], help: "More gain; - for less", run: () => stepGain(1) },
  smaller: { keys: ["-"], run: () => stepGain(-1) },
  showGroups: { keys: ["G"], help: "The groups, at that of the selected beat", run: showGroups },
  showIntervals: { keys: ["I"], help: "The RR histogram and the Poincaré plot", run: showIntervals },
  showEcg: { keys: ["E"], help: "The ECG", run: showEcg },
  selectPage: { keys: [], run: selectPage },
  selectAll: { keys: ["Ctrl+A"], help: "Select the whole recording, or all listed beats", run: selectAll },
  deselect: { keys: ["Esc"], run: deselect },
  undo: { keys: ["Ctrl+Z"], help: "Undo", can: () => store.state.history.length > 0, run: undo },
  redo: { keys: ["Ctrl+Y", "Ctrl+Shift+Z"], help: "Redo", can: () => store.state.can_redo, run: redo },
  sign: { keys: [], run: askForSignature },
  export: { keys: [], run: () => exportResult({}) },
  pdf: { keys: [], run: () => exportResult({ pdf: true }) },
  help: { keys: ["?"], run: () => byId("help").showModal() },
};
