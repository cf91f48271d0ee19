// The mouse on the strip, and the controls of its paper.

import { BAND_PX, bandAt } from "./bands.js";
import { byId, element, onGesture, onResize, pointIn, showMessage } from "./dom.js";
import { addBeat, inTurn, moveBeat } from "./editing.js";
import { clock, parseClock } from "./format.js";
import { LABELS, labelChip } from "./labels.js";
import { GAINS, PX_PER_MM, SPEEDS, centre, loadStrip, pxPerSecond, scrollTo, stripSeconds, timeAt, timeOf, xOf } from "./paper.js";
import { extendedTo, spanBetween, store, update, watch } from "./store.js";
import { PAPER_TOP, drawStrip, gainOnPaper } from "./strip.js";

const REACH_PX = 12;
const HANDLE_PX = 5;
const LEAST_HEIGHT_PX = 10; // of a drag that is meant to measure a voltage
const FIRST_LEADS = 3;

function beatNear(x) {
  const distance = (beat) => Math.abs(xOf(timeOf(beat)) - x);
  const near = (store.strip?.beats ?? []).filter((beat) => distance(beat) <= REACH_PX);
  return near.sort((a, b) => distance(a) - distance(b))[0];
}

/** If the pointer is on one end of the calipers, the time of the other. */
function anchorAt({ x }) {
  const { type, start, end } = store.selection ?? {};
  if (type !== "span") return undefined;
  if (Math.abs(xOf(end) - x) <= HANDLE_PX) return start;
  return Math.abs(xOf(start) - x) <= HANDLE_PX ? end : undefined;
}

function selectionAt(point, event) {
  const band = bandAt(point);
  if (band) return { type: "episode", kind: band.kind, start: band.start, end: band.end };
  const beat = beatNear(point.x);
  if (event.shiftKey) return extendedTo(beat ? timeOf(beat) : timeAt(point.x));
  return beat ? { type: "beat", sample: beat.sample } : { type: "time", time: timeAt(point.x) };
}

function gesture(origin, event) {
  const click = () => update({ selection: selectionAt(origin, event) });
  const beat = origin.y > BAND_PX && origin.y < PAPER_TOP && beatNear(origin.x);
  if (beat) {
    const target = (point) => timeAt(xOf(timeOf(beat)) + point.x - origin.x);
    return {
      click,
      drag: (point) => update({ selection: { type: "beat", sample: beat.sample, movingTo: target(point) } }),
      drop: (point) => inTurn(() => moveBeat(beat.sample, Math.round(target(point) * store.state.info.fs))),
    };
  }
  const anchor = anchorAt(origin) ?? timeAt(origin.x);
  const calibrated = store.leads.every((lead) => store.state.recording.calibrated?.[lead]);
  function drag(point) {
    const rise = origin.y - point.y;
    const millivolts = calibrated && Math.abs(rise) >= LEAST_HEIGHT_PX ? rise / gainOnPaper() / PX_PER_MM : 0;
    update({ selection: { ...spanBetween(anchor, timeAt(point.x)), y: origin.y, millivolts } });
  }
  return { click, drag };
}

function cursorAt(point) {
  if (bandAt(point)) return "pointer";
  if (point.y < PAPER_TOP && beatNear(point.x)) return "grab";
  return anchorAt(point) === undefined ? "" : "ew-resize";
}

function listenToStrip(canvas) {
  onGesture(canvas, gesture);
  canvas.addEventListener("pointermove", (event) => (canvas.style.cursor = cursorAt(pointIn(canvas, event))));
  canvas.addEventListener("dblclick", (event) => {
    const { x, y } = pointIn(canvas, event);
    const time = timeAt(x);
    if (y > BAND_PX && !beatNear(x)) inTurn(() => addBeat(time, "N", { exactly: event.altKey }));
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    scrollTo(store.start + (event.deltaX + event.deltaY) / pxPerSecond());
  });
}

function setUpScale(name, values, unit) {
  const select = byId(name);
  select.append(...values.map((value) => new Option(`${value} ${unit}`, value)));
  select.value = store[name];
  watch([name], () => (select.value = store[name]));
  select.addEventListener("change", () => {
    const middle = store.start + stripSeconds() / 2;
    update({ [name]: Number(select.value) });
    centre(middle);
  });
}

function showLeads() {
  const buttons = store.state.info.leads.map((name, lead) => {
    const shown = store.leads.includes(lead);
    const leads = shown ? store.leads.filter((other) => other !== lead) : [...store.leads, lead];
    const onclick = () => leads.length && update({ leads: leads.sort((a, b) => a - b) });
    return element("button", { ariaPressed: shown, title: "Show or hide this lead", onclick }, name || "?");
  });
  byId("leads").replaceChildren(...buttons);
}

function goToTyped(event) {
  event.preventDefault();
  const time = parseClock(byId("go-time").value);
  const last = store.state.info.duration_s;
  if (time === null || time <= -1 || time > last) {
    showMessage([`Type a time from ${clock(0)} to ${clock(last)}.`]);
    return;
  }
  byId("go-time").blur();
  centre(time);
  update({ selection: spanBetween(time, time) });
}

export function setUpStrip() {
  store.speed = SPEEDS.find((speed) => speed >= 0.75 * store.speed * store.state.info.time_scale);
  listenToStrip(byId("strip"));
  setUpScale("speed", SPEEDS, "mm/s");
  setUpScale("gain", GAINS, "mm/mV");
  byId("gain").addEventListener("change", () => update({ fitting: false }));
  byId("fitting").addEventListener("click", () => update({ fitting: !store.fitting }));
  watch(["fitting"], () => (byId("fitting").ariaPressed = store.fitting));
  byId("go").addEventListener("submit", goToTyped);
  byId("go-time").addEventListener("focus", () => byId("go-time").select());
  for (const [label, { name }] of Object.entries(LABELS)) byId("legend").append(labelChip(label), name);
  byId("legend").append(" · * edited");
  const showTime = () => (byId("go-time").value = clock(store.start + stripSeconds() / 2));
  watch(["leads"], showLeads);
  watch(["start"], showTime);
  watch(["state", "start", "speed"], loadStrip);
  watch(["strip", "start", "speed", "gain", "fitting", "leads", "selection"], drawStrip);
  onResize(byId("strip"), () => {
    drawStrip();
    showTime();
    loadStrip();
  });
  update({ leads: [...store.state.info.leads.keys()].slice(0, FIRST_LEADS) });
}
