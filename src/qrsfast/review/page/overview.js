// The whole recording at a glance: the rate, and a named lane for V beats, S beats and each kind of episode.

import { coalesced, get } from "./api.js";
import { CHOSEN, CHOSEN_WASH, FAINT, INK, LINE } from "./dom.js";
import { byId, fill, font, freshPen, onGesture, onResize, oncePerFrame, plot, pointIn, write } from "./dom.js";
import { clock, clockOffset, kindOf, number } from "./format.js";
import { LABELS } from "./labels.js";
import { centre, stripSeconds } from "./paper.js";
import { clamp, extendedTo, extentOf, spanBetween, store, update, watch } from "./store.js";

const LEFT_PX = 138;
const RIGHT_PX = 8;
const RATE_PX = 66;
const LANE_PX = 11;
const AXIS_PX = 16;
const BIN_PX = 2;
const SNAP_PX = 4;
const NARROWEST_S = 120;
const TICKS_S = [10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10800, 21600, 43200, 86400, 172800, 604800];
const canvas = byId("overview");
let range = null; // the first and last time shown
let trend = null; // traces.py
let pointerX = null;
let width = 0; // of the canvas, which is slow to ask
const backdrop = document.createElement("canvas"); // all but the pointer, the selection and the strip's place
let backdropFor = [];

const plotWidth = () => width - LEFT_PX - RIGHT_PX;
const xOf = (time) => LEFT_PX + ((time - range[0]) / (range[1] - range[0])) * plotWidth();
const timeAt = (x) => range[0] + clamp((x - LEFT_PX) / plotWidth(), 0, 1) * (range[1] - range[0]);
const xOfBin = (bin) => xOf(trend.start + (bin / trend.mean.length) * (trend.end - trend.start));

// A lane stays once it has been shown, so that the strip does not jump under the pointer after an edit.
const shownKinds = new Set();

function lanes() {
  const kinds = [...Object.keys(store.state.kinds), "event"].filter((kind) => shownKinds.has(kind));
  return [
    ...["V", "S"].map((label) => ({ label, title: `${label} beats`, colour: LABELS[label].ground })),
    ...kinds.map((kind) => ({ ...kindOf(kind), label: null, kind })),
  ];
}

const load = coalesced(async () => {
  if (!canvas.clientWidth || range[1] <= range[0]) return;
  width = canvas.clientWidth;
  trend = await get("trend", { start: range[0], end: range[1], bins: Math.ceil(plotWidth() / BIN_PX) });
  for (const kind of Object.keys(trend.spans)) shownKinds.add(kind);
  canvas.style.height = `${RATE_PX + lanes().length * LANE_PX + AXIS_PX}px`;
  draw();
});

function drawRate(pen) {
  const rates = [...trend.lowest, ...trend.mean, ...trend.highest].filter((rate) => rate !== null);
  const low = Math.min(40, ...rates);
  const high = Math.max(110, ...rates);
  const yOf = (rate) => RATE_PX - 3 - ((rate - low) / (high - low)) * (RATE_PX - 9);
  const step = high - low > 300 ? 200 : high - low > 200 ? 100 : 50;
  for (let rate = Math.ceil(low / step) * step; rate <= high; rate += step) {
    fill(pen, LINE, LEFT_PX, Math.round(yOf(rate)), plotWidth(), 1);
    write(pen, rate, LEFT_PX - 5, yOf(rate), FAINT, "right");
  }
  write(pen, "Rate, bpm", 6, RATE_PX - 20, FAINT);
  clipped(pen, () => {
    trend.lowest.forEach((lowest, bin) => {
      if (lowest === null) return;
      const top = yOf(trend.highest[bin]);
      fill(pen, "#b9cbe0", xOfBin(bin), top, xOfBin(bin + 1) - xOfBin(bin) + 0.5, yOf(lowest) - top + 1);
    });
    pen.strokeStyle = "#23466f";
    plot(pen, trend.mean, (bin) => xOfBin(bin + 0.5), yOf);
  });
}

function clipped(pen, drawInside) {
  pen.save();
  pen.beginPath();
  pen.rect(LEFT_PX - 1, 0, plotWidth() + 2, canvas.clientHeight);
  pen.clip();
  drawInside();
  pen.restore();
}

function drawLane(pen, lane, index) {
  const top = RATE_PX + index * LANE_PX;
  if (index % 2 === 0) fill(pen, "#f2f5f8", 0, top, canvas.clientWidth, LANE_PX);
  write(pen, lane.title, LEFT_PX - 5, top + LANE_PX / 2 + 1, INK, "right");
  clipped(pen, () => {
    for (const [start, end] of trend.spans[lane.kind] ?? []) {
      fill(pen, lane.colour, xOf(start), top + 1, Math.max(xOf(end) - xOf(start), 2), LANE_PX - 2);
    }
    const counts = trend.counts[lane.label] ?? [];
    const most = Math.max(...counts);
    counts.forEach((count, bin) => {
      const height = count && 2 + ((LANE_PX - 3) * count) / most;
      fill(pen, lane.colour, xOfBin(bin), top + LANE_PX - height, BIN_PX, height);
    });
  });
}

function drawAxis(pen, bottom) {
  const step = TICKS_S.find((seconds) => xOf(seconds) - xOf(0) > 75) ?? TICKS_S.at(-1);
  const first = Math.ceil((range[0] + clockOffset()) / step) * step - clockOffset();
  write(pen, store.state.info.clock_s === null ? "Time from start" : "Time of day", 6, bottom + 9, FAINT);
  for (let time = first; time <= range[1]; time += step) {
    const text = clock(time, { seconds: step < 60 });
    const x = Math.min(xOf(time), canvas.clientWidth - pen.measureText(text).width / 2 - 1);
    fill(pen, "#0000001c", Math.round(xOf(time)), 0, 1, bottom + 3);
    write(pen, text, x, bottom + 9, FAINT, "center");
  }
}

function drawPointer(pen, bottom) {
  const time = timeAt(pointerX);
  const rate = trend.mean[Math.floor(((time - trend.start) / (trend.end - trend.start)) * trend.mean.length)];
  const text = clock(time) + (rate ? ` · ${number(rate)} bpm` : "");
  const half = pen.measureText(text).width / 2 + 6;
  const x = clamp(pointerX, half, canvas.clientWidth - half);
  fill(pen, INK, pointerX, 0, 1, bottom);
  fill(pen, INK, x - half, bottom + 1, 2 * half, AXIS_PX - 1);
  write(pen, text, x, bottom + 9, "#fff", "center");
}

function renewBackdrop(bottom) {
  const inputs = [trend, range, canvas.width, canvas.height];
  if (inputs.every((input, index) => input === backdropFor[index])) return;
  backdropFor = inputs;
  const pen = freshPen(backdrop, canvas);
  pen.font = font(10);
  drawRate(pen);
  lanes().forEach((lane, index) => drawLane(pen, lane, index));
  drawAxis(pen, bottom);
}

const draw = oncePerFrame(() => {
  if (!trend || !canvas.clientWidth) return;
  const pen = freshPen(canvas);
  const bottom = canvas.clientHeight - AXIS_PX;
  renewBackdrop(bottom);
  pen.drawImage(backdrop, 0, 0, canvas.clientWidth, canvas.clientHeight);
  pen.font = font(10);
  clipped(pen, () => {
    const [left, right] = extentOf(store.selection)?.map(xOf) ?? [0, 0];
    fill(pen, CHOSEN_WASH, left, 0, right - left, bottom);
    const x = xOf(store.start + stripSeconds() / 2);
    const half = Math.max(x - xOf(store.start), 1);
    pen.strokeStyle = pen.fillStyle = CHOSEN;
    pen.strokeRect(x - half, 0, 2 * half, bottom);
    pen.fill(new Path2D(`M${x - 6} 0h12l-6 8z`));
  });
  if (pointerX !== null) drawPointer(pen, bottom);
});

function show(start, seconds) {
  const whole = store.state.info.duration_s;
  const length = Math.min(Math.max(seconds, NARROWEST_S), whole);
  const first = clamp(start, 0, whole - length);
  range = [first, first + length];
  byId("whole").hidden = length === whole;
  draw();
  load();
}

function zoom(event) {
  event.preventDefault();
  const seconds = range[1] - range[0];
  const wanted = Math.max(seconds * Math.exp(event.deltaY / 250), NARROWEST_S);
  const time = timeAt(pointIn(canvas, event).x);
  show(time - ((time - range[0]) * wanted) / seconds + (event.deltaX / plotWidth()) * seconds, wanted);
}

/** A pixel of a day is more than a strip, so a click on a short episode goes to its very start. */
function aimedAt({ x, y }) {
  const lane = lanes()[Math.floor((y - RATE_PX) / LANE_PX)];
  const distance = ([start]) => Math.abs(xOf(start) + 1 - x);
  const near = (trend?.spans[lane?.kind] ?? []).filter((span) => distance(span) <= SNAP_PX);
  return near.sort((a, b) => distance(a) - distance(b))[0]?.[0] ?? timeAt(x);
}

function gesture(origin, event) {
  if (origin.x < LEFT_PX - SNAP_PX) return {};
  return {
    click() {
      const time = aimedAt(origin);
      centre(time);
      update({ selection: event.shiftKey ? extendedTo(time) : spanBetween(time, time) });
    },
    drag: (point) => update({ selection: spanBetween(timeAt(origin.x), timeAt(point.x)) }),
    drop: () => centre(...extentOf(store.selection)),
  };
}

function followStrip() {
  const middle = store.start + stripSeconds() / 2;
  const seconds = range[1] - range[0];
  if (middle < range[0] || middle > range[1]) show(middle - seconds / 2, seconds);
  else draw();
}

function pointAt(x) {
  pointerX = x >= LEFT_PX ? x : null;
  draw();
}

export function setUpOverview() {
  range = [0, store.state.info.duration_s];
  width = canvas.clientWidth;
  canvas.style.height = `${RATE_PX + (2 + store.state.queue.length) * LANE_PX + AXIS_PX}px`;
  onGesture(canvas, gesture);
  canvas.addEventListener("wheel", zoom);
  canvas.addEventListener("pointermove", (event) => pointAt(pointIn(canvas, event).x));
  canvas.addEventListener("pointerleave", () => pointAt(0));
  byId("whole").addEventListener("click", () => show(0, Infinity));
  onResize(canvas, load);
  watch(["state"], load);
  watch(["start", "speed"], followStrip);
  watch(["selection"], draw);
}
