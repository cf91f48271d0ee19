// @ts-check
// The RR histogram and the Poincaré plot. A drag over either lists the beats in it.

import { coalesced, get } from "./api.js";
import { CHOSEN, CHOSEN_WASH, FAINT, INK, LINE, byId, fill, freshPen, onGesture, onResize, write } from "./dom.js";
import { inTurn } from "./editing.js";
import { number } from "./format.js";
import { LABELS } from "./labels.js";
import { listAnew } from "./members.js";
import { clamp, store, update, watch } from "./store.js";

const MARGIN = { left: 44, top: 22, right: 12, bottom: 32 };
const TICKS_MS = [10, 20, 50, 100, 200, 500, 1000];
const LEAST_TICK_PX = 42;
const histogram = byId("histogram");
const poincare = byId("poincare");
let counts = null; // scatter.py, with the `state` that it is for
/** @type {Listed | null} */
let dragged = null;

const colourOf = (label) => LABELS[label].ground ?? "#23466f";

/** The place of a plot on its canvas, and the way between pixels and bins. */
function frameOf(canvas) {
  const width = canvas.clientWidth - MARGIN.left - MARGIN.right;
  const height = canvas.clientHeight - MARGIN.top - MARGIN.bottom;
  const bottom = MARGIN.top + height;
  const binAt = (share) => clamp(Math.floor(share * counts.bins), 0, counts.bins - 1);
  return {
    width,
    height,
    bottom,
    xOf: (bin) => MARGIN.left + (bin / counts.bins) * width,
    yOf: (bin) => bottom - (bin / counts.bins) * height,
    binOfX: (point) => binAt((point.x - MARGIN.left) / width),
    binOfY: (point) => binAt((bottom - point.y) / height),
  };
}

/** The seconds that some bins cover. Its ends lie between two samples. The last bin has no upper end. */
function rangeOf(one, other) {
  const edge = (bin) => (bin < counts.bins ? bin * counts.width_s - 0.5 / store.state.info.fs : Infinity);
  return [edge(Math.min(one, other)), edge(Math.max(one, other) + 1)];
}

const binsOf = (range) => range.map((seconds) => clamp(Math.round(seconds / counts.width_s), 0, counts.bins));

/** The milliseconds and the bin of each tick on an axis of some pixels. */
function ticks(pixels) {
  const longest = 1000 * counts.bins * counts.width_s;
  const step = TICKS_MS.find((ms) => (ms / longest) * pixels >= LEAST_TICK_PX) ?? TICKS_MS.at(-1);
  const times = Array.from({ length: Math.floor(longest / step) + 1 }, (_, index) => index * step);
  return times.map((ms) => [ms, ms / 1000 / counts.width_s]);
}

function drawFrame(pen, frame, title, xTitle) {
  write(pen, title, 6, 10, INK);
  write(pen, xTitle, MARGIN.left + frame.width / 2, frame.bottom + 23, FAINT, "center");
  for (const [ms, bin] of ticks(frame.width)) {
    fill(pen, LINE, Math.round(frame.xOf(bin)), MARGIN.top, 1, frame.height + 3);
    write(pen, ms, frame.xOf(bin), frame.bottom + 10, FAINT, "center");
  }
}

function drawRow(pen, frame, value, y) {
  fill(pen, LINE, MARGIN.left - 3, Math.round(y), frame.width + 3, 1);
  write(pen, value, MARGIN.left - 5, y, FAINT, "right");
}

function drawChoice(pen, [left, right], [low, high]) {
  fill(pen, CHOSEN_WASH, left, high, right - left, low - high);
  pen.strokeStyle = CHOSEN;
  pen.strokeRect(left, high, right - left, low - high);
}

/** Counts are on a logarithmic scale, so that a single beat shows beside a hundred thousand. */
function drawHistogram(chosen) {
  const pen = freshPen(histogram);
  const frame = frameOf(histogram);
  const bars = Object.entries(counts.histogram);
  const most = Math.max(10, ...bars.flatMap(([, values]) => values));
  const heightOf = (count) => (frame.height * Math.log(2 * count)) / Math.log(2 * most);
  drawFrame(pen, frame, "RR histogram: beats", "Interval, ms");
  for (let count = 1; count <= most; count *= 10) drawRow(pen, frame, number(count), frame.bottom - heightOf(count));
  for (let bin = 0; bin < counts.bins; bin++) {
    const tallestFirst = bars.filter(([, values]) => values[bin]).sort((a, b) => b[1][bin] - a[1][bin]);
    for (const [label, values] of tallestFirst) {
      const height = heightOf(values[bin]);
      fill(pen, colourOf(label), frame.xOf(bin), frame.bottom - height, frame.width / counts.bins, height);
    }
  }
  if (chosen?.rr && !chosen.before) drawChoice(pen, binsOf(chosen.rr).map(frame.xOf), [frame.bottom, MARGIN.top]);
}

function drawPoincare(chosen) {
  const pen = freshPen(poincare);
  const frame = frameOf(poincare);
  const cell = { width: Math.max(frame.width / counts.bins, 3), height: Math.max(frame.height / counts.bins, 3) };
  drawFrame(pen, frame, "Poincaré plot: interval, ms", "The interval before, ms");
  for (const [ms, bin] of ticks(frame.height)) drawRow(pen, frame, ms, frame.yOf(bin));
  pen.strokeStyle = LINE;
  pen.stroke(new Path2D(`M${frame.xOf(0)} ${frame.yOf(0)}L${frame.xOf(counts.bins)} ${frame.yOf(counts.bins)}`));
  for (const [label, cells] of Object.entries(counts.plot)) {
    for (const [place, count] of cells) {
      const x = frame.xOf(place % counts.bins);
      const y = frame.yOf(Math.floor(place / counts.bins) + 1);
      pen.globalAlpha = Math.min(0.55 + 0.2 * Math.log10(count), 1);
      fill(pen, colourOf(label), x, y, cell.width, cell.height);
    }
  }
  pen.globalAlpha = 1;
  if (chosen?.before) drawChoice(pen, binsOf(chosen.before).map(frame.xOf), binsOf(chosen.rr).map(frame.yOf));
}

function draw() {
  if (!counts || store.view !== "intervals") return;
  drawHistogram(dragged ?? store.listed);
  drawPoincare(dragged ?? store.listed);
}

export const loadIntervals = coalesced(async () => {
  const { state, view } = store;
  if (view === "intervals" && counts?.state !== state) counts = { ...(await get("distribution")), state };
  draw();
});

/**
 * @param {HTMLCanvasElement} canvas
 * @param {(frame, from, to) => Listed} choiceBetween
 */
function chooseOn(canvas, choiceBetween) {
  onGesture(canvas, (origin) => {
    if (!counts) return {};
    function drag(point) {
      dragged = choiceBetween(frameOf(canvas), origin, point);
      draw();
    }
    function drop(point) {
      const listed = choiceBetween(frameOf(canvas), origin, point);
      dragged = null;
      inTurn(() => {
        update({ listed });
        return listAnew();
      });
    }
    return { click: () => drop(origin), drag, drop };
  });
  onResize(canvas, draw);
}

export function setUpIntervals() {
  chooseOn(histogram, ({ binOfX }, from, to) => ({ rr: rangeOf(binOfX(from), binOfX(to)) }));
  chooseOn(poincare, ({ binOfX, binOfY }, from, to) => ({
    rr: rangeOf(binOfY(from), binOfY(to)),
    before: rangeOf(binOfX(from), binOfX(to)),
  }));
  watch(["state", "view", "listed"], loadIntervals);
}
