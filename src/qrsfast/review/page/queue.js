// @ts-check
// The queue of what deserves a look, and stepping through it. worklist.py decides what is in it.

import { byId, element, showMessage } from "./dom.js";
import { inTurn } from "./editing.js";
import { clock, counted, duration, kindOf, kindTitle, number } from "./format.js";
import { labelChip } from "./labels.js";
import { centre } from "./paper.js";
import { store, update, watch } from "./store.js";

// The item that was opened last. When it has left the queue, `index` says which one has taken its place.
let place = { kind: null, index: 0, start: null, end: null };

const isAt = (item, { start, end }) => item.start === start && item.end === end;
const sectionOf = (kind) => store.state.queue.find((section) => section.kind === kind);
const openItems = (kind) => sectionOf(kind)?.items.filter((item) => !item.confirmed) ?? [];

function open(kind, item) {
  const { start, end, sample } = item;
  place = { kind, index: Math.max(openItems(kind).findIndex((other) => isAt(other, item)), 0), start, end };
  update({ view: "ecg", panel: "queue" });
  centre(start, end);
  if (kind === "beat") update({ selection: { type: "beat", sample } });
  else if (kind === "event") update({ selection: { type: "time", time: start } });
  else update({ selection: { type: "episode", kind, start, end } });
}

/** Opens the nearest section in a direction that has open items, and says whether there was one. */
export function stepSection(direction, { atItsEnd = false } = {}) {
  const order = store.state.queue_order;
  const here = order.indexOf(place.kind);
  const ahead = direction > 0 ? order.slice(here + 1) : order.slice(0, Math.max(here, 0)).reverse();
  const kind = ahead.find((other) => openItems(other).length);
  if (kind) open(kind, openItems(kind).at(atItsEnd ? -1 : 0));
  return Boolean(kind);
}

export function stepQueue(direction) {
  const items = openItems(place.kind);
  const here = items.findIndex((item) => isAt(item, place));
  const next = here >= 0 ? here + direction : Math.min(place.index, items.length) - Number(direction < 0);
  if (items[next]) open(place.kind, items[next]);
  if (items[next] || stepSection(direction, { atItsEnd: direction < 0 }) || direction < 0) return;
  const left = store.state.queue.reduce((sum, section) => sum + section.open, 0);
  showMessage([left ? `This is the end of the queue. ${number(left)} still open.` : "The queue is done."]);
}

/** The kind, start and end by which the selection is confirmed or rejected, or null if it is not queued. */
export function selectedItem() {
  const { type, kind, start, end, sample, time } = store.selection ?? {};
  if (type === "episode") return { kind, start, end };
  if (openItems("event").some((event) => event.start === time)) return { kind: "event", start: time, end: time };
  const item = type === "beat" && openItems("beat").find((beat) => beat.sample === sample);
  return item ? { kind: "beat", start: item.start, end: item.end } : null;
}

/** Whether the selection is still what the queue opened last. */
export function isFollowingQueue() {
  const { type, kind, start, sample, time } = store.selection ?? {};
  if (type === "episode") return kind === place.kind && start === place.start;
  return ["beat", "event"].includes(place.kind) && (type === "time" ? time : sample / store.state.info.fs) === place.start;
}

function detail(kind, item) {
  if (kind === "beat") return item.reason;
  const { label, beatless } = kindOf(kind);
  const size = label ? counted(item.beats, "beat") : duration(item.end - item.start);
  const rate = !beatless && item.rate_bpm && `${number(item.rate_bpm)} bpm`;
  return [kind === "event" ? item.rhythm && kindTitle(item.rhythm) : size, rate].filter(Boolean).join(" · ");
}

function itemRow(kind, item) {
  const onclick = () => inTurn(() => open(kind, item));
  return element(
    "button",
    { className: item.confirmed ? "row faint" : "row", ariaCurrent: isAt(item, place), onclick },
    item.confirmed && element("span", { title: "Confirmed" }, "✓"),
    element("span", {}, clock(item.start)),
    item.label && labelChip(item.label),
    element("span", { className: "detail" }, detail(kind, item)),
    kind !== "beat" && item.reason && element("span", { className: "reason", dir: "auto" }, item.reason),
  );
}

function sectionRows({ kind, total, open: waiting, items }) {
  const expanded = kind === place.kind;
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = kindOf(kind).colour;
  const count = waiting === total ? number(total) : waiting ? `${number(waiting)} of ${number(total)}` : `✓ ${total}`;
  const heading = element(
    "button",
    { className: "row heading", ariaExpanded: expanded, onclick: () => inTurn(() => open(kind, items[0])) },
    swatch,
    kindTitle(kind),
    element("span", { className: "detail" }, count),
  );
  if (!expanded) return [heading];
  const unlisted = waiting - openItems(kind).length;
  const more = unlisted > 0 && element("p", { className: "faint" }, `${number(unlisted)} more follow these.`);
  return [heading, element("div", { className: "items" }, ...items.map((item) => itemRow(kind, item)), more)];
}

function hint() {
  const key = (name) => element("kbd", {}, name);
  if (!store.state.queue.length) return ["There is no episode and no doubtful beat."];
  const others = { beat: [key("Del"), " delete"], event: [key("T"), " note"] };
  const against = others[place.kind] ?? [key("X"), " reject"];
  return [key("↓"), " ", key("↑"), " step · ", key("Enter"), " confirm · ", ...against];
}

function show() {
  const panel = byId("queue");
  const scrolled = panel.querySelector(".items")?.scrollTop ?? 0;
  panel.replaceChildren(...store.state.queue.flatMap(sectionRows), element("p", { className: "hint" }, ...hint()));
  panel.querySelector(".items")?.scrollTo(0, scrolled);
  panel.querySelector('[aria-current="true"]')?.scrollIntoView({ block: "nearest" });
}

export function setUpQueue() {
  let shownPlace = place;
  watch(["state"], show);
  watch(["selection"], () => {
    if (shownPlace !== place) show();
    shownPlace = place;
  });
  show();
  stepSection(1);
}
