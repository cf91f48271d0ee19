// @ts-check
// The listed beats, a page at a time, and selecting some of them.

import { coalesced, get } from "./api.js";
import { INK, byId, element, fill, freshPen, onGesture, onResize } from "./dom.js";
import { afterEachEdit, inTurn } from "./editing.js";
import { clock, number } from "./format.js";
import { LABELS, labelChip } from "./labels.js";
import { centre } from "./paper.js";
import { drawShape } from "./shapes.js";
import { clamp, store, update, watch } from "./store.js";

const TILE_PX = { width: 132, height: 92 };
const MOST_TILES = { columns: 12, rows: 10 };
const QRS_PX = 12;
const EARLY = 0.1;
const grid = byId("members");
const orderChoice = byId("members-order");
const labelChoice = byId("members-label");
/** members.py, with the `state`, `listed` and `order` that it is for. */
let loaded = { samples: [], labels: "", state: null, listed: null, order: "" };
/** @type {{sample: number, label: string}[]} Those of the list that have the chosen label. */
let beats = [];
/** Of the page's beats: members.py, with the `state` and the `samples` that they are for. */
let thumbnails = null;
let first = 0;
let anchor = 0; // where a range of selected beats starts

const columns = () => clamp(Math.floor(grid.clientWidth / TILE_PX.width), 1, MOST_TILES.columns);
const rows = () => clamp(Math.floor(grid.clientHeight / TILE_PX.height), 1, MOST_TILES.rows);
const pageSize = () => columns() * rows();
const onPage = () => beats.slice(first, first + pageSize());

/** Another list begins with all its labels. A label stays chosen when its last beat has left the list. */
async function loadList() {
  const { state, listed } = store;
  const isAnother = loaded.listed !== listed;
  const group = state.groups.find((row) => row.group === listed.group);
  for (const option of [...orderChoice.options].filter(({ value }) => ["unlike", "alike"].includes(value))) {
    option.disabled = !group || group.beats > state.most_compared || Boolean(state.recording.problem);
    if (option.disabled && option.selected) orderChoice.value = "time";
  }
  const order = orderChoice.value;
  const isNew = isAnother || loaded.order !== order;
  if (isNew || loaded.state !== state) loaded = { ...(await get("members", { ...listed, order })), state, listed, order };
  const chosen = isAnother ? "" : labelChoice.value;
  const present = Object.keys(LABELS).filter((label) => label === chosen || loaded.labels.includes(label));
  labelChoice.replaceChildren(new Option("All labels", ""), ...present.map((l) => new Option(`Only ${l}`, l)));
  labelChoice.value = chosen;
  const all = loaded.samples.map((sample, index) => ({ sample, label: loaded.labels[index] }));
  beats = all.filter(({ label }) => !chosen || label === chosen);
  if (isNew) first = anchor = 0;
  if (isNew && beats.length && store.selection?.type === "group") centre(beats[0].sample / state.info.fs);
}

export const loadMembers = coalesced(async () => {
  const { state, listed, view } = store;
  if (view === "ecg") return;
  if (listed) await loadList();
  else beats = [];
  first = Math.floor(clamp(first, 0, beats.length - 1) / pageSize()) * pageSize();
  const page = onPage();
  const samples = page.map(({ sample }) => sample).join(",");
  if (samples && (thumbnails?.samples !== samples || thumbnails.state !== state)) {
    thumbnails = { ...(await get("thumbnails", { samples })), samples, state };
  }
  show(page);
});

/** Such as "520 ms · 35% early". */
function timing(index) {
  const interval = thumbnails.rr_s[index];
  const share = thumbnails.prematurity[index];
  const parts = interval === null ? [] : [`${Math.round(1000 * interval)} ms`];
  if (share !== null) parts.push(`${number(100 * Math.abs(share))}% ${share < 0 ? "late" : "early"}`);
  return element("span", { className: share >= EARLY ? "timing early" : "timing" }, parts.join(" · "));
}

function drawThumbnail(canvas, shape) {
  const pen = freshPen(canvas);
  fill(pen, "#59647526", thumbnails.place * canvas.clientWidth - QRS_PX / 2, 0, QRS_PX, canvas.clientHeight);
  drawShape(pen, shape, INK, 1);
}

function show(page) {
  const tiles = page.map(({ sample, label }, index) => {
    const properties = { className: "member", role: "option", title: clock(sample / store.state.info.fs) };
    return element("div", properties, element("canvas"), labelChip(label), timing(index));
  });
  const hint = store.listed ? "There are no such beats." : "Drag over the histogram or the plot to list its beats.";
  grid.style.gridTemplate = `repeat(${rows()}, 1fr) / repeat(${columns()}, 1fr)`;
  grid.replaceChildren(...(tiles.length ? tiles : [element("p", { className: "faint" }, hint)]));
  for (const [index, tile] of tiles.entries()) {
    if (thumbnails.shapes) drawThumbnail(tile.firstChild, thumbnails.shapes[index]);
  }
  const range = `${number(first + 1)}–${number(first + page.length)} of ${number(beats.length)}`;
  byId("members-range").textContent = page.length ? range : "";
  byId("members-back").disabled = first === 0;
  byId("members-on").disabled = first + page.length >= beats.length;
  showSelection();
}

function selectedSamples() {
  const { type, samples, sample } = store.selection ?? {};
  if (type === "beat") return [sample];
  return type === "beats" ? samples : [];
}

function showSelection() {
  const selected = new Set(selectedSamples());
  for (const [index, { sample }] of onPage().entries()) {
    grid.children[index]?.setAttribute("aria-selected", String(selected.has(sample)));
  }
}

/** Selects beats, and shows the one at `index` on the strip. */
function select(samples, index) {
  if (!beats[index] || !samples.length) {
    update({ selection: null });
    return;
  }
  /** @type {Chosen} */
  const shown = { type: "beat", sample: beats[index].sample };
  centre(shown.sample / store.state.info.fs);
  const alone = samples.length === 1 && samples[0] === shown.sample;
  update({ selection: alone ? shown : { type: "beats", samples, shown } });
}

function between(one, other) {
  return beats.slice(Math.min(one, other), Math.max(one, other) + 1).map(({ sample }) => sample);
}

function indexAt({ x, y }) {
  const column = clamp(Math.floor((x / grid.clientWidth) * columns()), 0, columns() - 1);
  const row = clamp(Math.floor((y / grid.clientHeight) * rows()), 0, rows() - 1);
  return first + row * columns() + column;
}

function gesture(origin, event) {
  const index = indexAt(origin);
  if (!beats[index]) return {};
  const kept = event.ctrlKey || event.metaKey ? selectedSamples() : [];
  const selectTo = (last) => select([...new Set([...kept, ...between(anchor, last)])], last);
  if (!event.shiftKey) anchor = index;
  return {
    click() {
      const others = kept.filter((sample) => sample !== beats[index].sample);
      if (others.length < kept.length) select(others, index);
      else selectTo(index);
    },
    drag: (point) => selectTo(Math.min(indexAt(point), beats.length - 1)),
  };
}

export function selectPage() {
  select(between(first, first + pageSize() - 1), first);
}

export function selectShown() {
  select(between(0, beats.length - 1), first);
}

export function turnPage(direction) {
  first += direction * pageSize();
  return loadMembers();
}

function goTo(index) {
  first = anchor = clamp(index, 0, beats.length - 1);
  select(between(anchor, anchor), anchor);
  return loadMembers();
}

export async function stepMember(direction) {
  await loadMembers();
  const here = beats.findIndex(({ sample }) => sample === (store.selection?.shown ?? store.selection)?.sample);
  if (beats.length) await goTo(here >= 0 ? here + direction : first);
}

/** While only some of a group is listed, a key must not act on the rest of it. */
export async function listAnew() {
  first = anchor = 0;
  await loadMembers();
  const group = store.listed?.group;
  if (labelChoice.value || group === undefined) selectShown();
  else update({ selection: { type: "group", group } });
}

/**
 * Call it before an edit, and what it returns afterwards. Beats that the edit takes off the list leave the
 * selection. If none is left, it goes to the beat that has taken their place.
 */
function followEdit() {
  const selected = new Set(store.view === "ecg" ? [] : selectedSamples());
  const placesOfSelected = () => [...beats.keys()].filter((index) => selected.has(beats[index].sample));
  const before = selected.size ? placesOfSelected() : [];
  return async () => {
    if (!before.length) return;
    await loadMembers();
    const left = placesOfSelected();
    const samples = left.map((index) => beats[index].sample);
    if (!left.length) await goTo(before[0]);
    else if (left.length < before.length) select(samples, left[0]);
  };
}

export function setUpMembers() {
  onGesture(grid, gesture);
  for (const choice of [orderChoice, labelChoice]) {
    choice.addEventListener("change", () => inTurn(listAnew));
  }
  onResize(grid, loadMembers);
  afterEachEdit(followEdit);
  watch(["state", "listed", "view", "leads", "gain"], loadMembers);
  watch(["selection"], showSelection);
}
