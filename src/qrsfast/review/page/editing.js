// @ts-check
// Sends edits, one at a time. The page shows an edit only when the server has it on the disk.

import { get, post } from "./api.js";
import { byId, hideMessage, showMessage } from "./dom.js";
import { counted, sentence } from "./format.js";
import { loadStrip, timeOf } from "./paper.js";
import { store, update } from "./store.js";

let last = Promise.resolve();
let failures = 0;
let waiting = 0;

/**
 * Runs a task after those before it, so that keys typed ahead act on what the earlier ones led to.
 * After a failure they would act on something else, so they are dropped.
 */
export function inTurn(task) {
  const failuresBefore = failures;
  waiting += 1;
  document.body.ariaBusy = "true";
  last = last.then(async () => {
    try {
      if (failures === failuresBefore) await task();
    } catch (error) {
      failures += 1;
      showMessage([sentence(error.message)], { failure: true });
    }
    waiting -= 1;
    document.body.ariaBusy = String(waiting > 0);
  });
}

/** Takes up what another tab or program has done. */
export async function catchUp() {
  const state = await get("state");
  if (state.revision === store.state.revision) return false;
  const shape = ({ info }) => JSON.stringify(info);
  if (shape(state) === shape(store.state)) update({ state, selection: null });
  else location.reload();
  return true;
}

/** Posts a request that changes what is stored, and shows the state that it leads to. */
export async function send(path, request) {
  const status = byId("saved");
  const before = status.textContent;
  hideMessage();
  status.textContent = "Saving…";
  try {
    update({ state: await post(path, { ...request, revision: store.state.revision }) });
  } catch (error) {
    status.textContent = before;
    if (!error.conflict) throw new Error(`Not done: ${error.message}`);
    await catchUp();
    throw new Error("Not done: the result was changed in another tab or program. This is its present state");
  }
  await loadStrip();
}

const followers = [];

/** `follow` is called before each edit, and what it returns is awaited afterwards. */
export function afterEachEdit(follow) {
  followers.push(follow);
}

const tallied = (kind) => (summary) =>
  (summary.tallies ?? []).reduce((sum, tally) => sum + (tally.kind === kind ? tally.count : 0), 0);

const DANGERS = {
  "ventricular fibrillation": (summary) => summary.ventricular_fibrillations,
  "possible asystole": (summary) => summary.silent_spans,
  "ventricular run": (summary) => summary.ventricular.runs,
  pause: (summary) => summary.pauses,
  "complete AV block": tallied("av_block_3"),
  "second-degree AV block": tallied("av_block_2"),
};

/** An edit of many beats can take away a dangerous episode that is far out of view, so that is said. */
export async function edit(request) {
  const before = store.state.summary;
  const afterwards = followers.map((follow) => follow());
  await send("edit", request);
  for (const follow of afterwards) await follow();
  if (["reject", "undo", "redo"].includes(request.action)) return;
  const losses = Object.entries(DANGERS).map(([name, count]) => [count(before) - count(store.state.summary), name]);
  const lost = losses.filter(([count]) => count > 0).map(([count, name]) => counted(count, name));
  if (lost.length) showMessage([`The result now has ${lost.join(" and ")} fewer. Ctrl+Z undoes the edit.`]);
}

export async function addBeat(time, label, { exactly = false } = {}) {
  const place = exactly ? { samples: [Math.round(time * store.state.info.fs)] } : { near: time };
  await edit({ action: "add", label, ...place });
  update({ selection: { type: "beat", sample: store.state.history[0].sample } });
}

export async function moveBeat(sample, to) {
  update({ selection: { type: "beat", sample } });
  if (to === sample) return;
  await edit({ action: "move", sample, to });
  update({ selection: { type: "beat", sample: to } });
}

/** The selected beats, in one of the ways in which commands.py takes them. */
function chosenBeats() {
  const { type, sample, samples, group, start, end } = store.selection;
  if (type === "group") return { of_group: group };
  if (type === "beat" || type === "beats") return { samples: samples ?? [sample] };
  return { within: [start, end] };
}

export function relabel(label) {
  const { type, time, group } = store.selection;
  if (type === "time") return addBeat(time, label);
  if (type === "group") return edit({ action: "relabel_group", group, label });
  return edit({ action: "relabel", label, ...chosenBeats() });
}

export function tagBeats(column) {
  return edit({ action: "tag", column, value: true, ...chosenBeats() });
}

export async function deleteBeats() {
  const { selection } = store;
  await edit({ action: "delete", ...chosenBeats() });
  if (store.selection !== selection) return; // it has moved on in a list
  if (selection.type === "beat") update({ selection: { type: "time", time: timeOf(selection) } });
  if (selection.type === "beats") update({ selection: null });
}

/** Marks or unmarks the selected span, or the time of the selected episode. */
export function markSpan(action, kind) {
  const { start, end } = store.selection;
  return edit({ action, kind, start, end });
}
