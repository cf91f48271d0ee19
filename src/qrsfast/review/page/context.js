// The minutes around the strip, in small rows of the first lead shown.

import { coalesced } from "./api.js";
import { CHOSEN, CHOSEN_WASH, FAINT, byId, fill, freshPen, onGesture, onResize, oncePerFrame, plot, write } from "./dom.js";
import { EVENT, clock } from "./format.js";
import { drawLabel } from "./labels.js";
import { centre, fetchStretch, indexAt, loadStrip, stripSeconds, timeOf } from "./paper.js";
import { clamp, extendedTo, extentOf, spanBetween, store, update, watch } from "./store.js";

const ROW_PX = 42;
const LEFT_PX = 62;
const LEVEL_S = 0.6;
const canvas = byId("context");
let page = null; // the stretch that is drawn, with the `rows`, `rowSeconds` and `state` that it was loaded for

/** The signal less its moving mean, so that wander does not carry it out of its row. */
function steadied(values, step) {
  const reach = Math.ceil(LEVEL_S / step);
  const sums = new Float64Array(values.length + 1);
  values.forEach((value, i) => (sums[i + 1] = sums[i] + (value || 0)));
  return values.map((value, i) => {
    const first = Math.max(i - reach, 0);
    const after = Math.min(i + reach, values.length);
    return value - (sums[after] - sums[first]) / (after - first);
  });
}

const load = coalesced(async () => {
  if (!canvas.clientHeight) return;
  await loadStrip(); // that is what the eye waits for
  const { state } = store;
  const rows = clamp(Math.floor(canvas.clientHeight / ROW_PX), 1, 5);
  const rowSeconds = store.speed > 50 ? 10 : 30;
  const middle = store.start + stripSeconds() / 2;
  const fits = page?.rows === rows && page.rowSeconds === rowSeconds && page.start <= middle && middle < page.end;
  if (fits && page.state === state) return;
  const centred = Math.max(Math.round(middle / rowSeconds - rows / 2), 0) * rowSeconds;
  const start = Math.min(fits ? page.start : centred, state.info.duration_s);
  page = { ...(await fetchStretch(start, start + rows * rowSeconds)), rows, rowSeconds, state };
  if (page.signal) page.signal.leads = page.signal.leads.map((lead) => steadied(lead, page.signal.step));
  draw();
});

function drawRow(pen, start, top, height) {
  const width = canvas.clientWidth - LEFT_PX;
  const xOf = (time) => LEFT_PX + clamp((time - start) / page.rowSeconds, 0, 1) * width;
  const cover = (colour, from, to, y, depth) => fill(pen, colour, xOf(from), y, xOf(to) - xOf(from), depth);
  write(pen, clock(start, { day: false }), 4, top + height / 2, FAINT);
  cover(CHOSEN_WASH, store.start, store.start + stripSeconds(), top, height);
  for (const span of page.spans) {
    cover(store.state.kinds[span.kind].colour, span.start, span.end, top + height - 2, 2);
  }
  if (store.selection?.type === "span") cover(CHOSEN, ...extentOf(store.selection), top, 3);
  const { signal } = page;
  if (signal) {
    const lead = store.leads[0];
    const scale = (0.45 * height) / page.state.recording.heights[lead];
    const yOf = (mv) => clamp(top + 0.62 * height - mv * scale, top, top + height);
    const [first, after] = [start, start + page.rowSeconds].map((time) => indexAt(signal, time));
    pen.strokeStyle = "#39424f";
    pen.lineWidth = 0.8;
    plot(pen, signal.leads[lead], (i) => xOf(signal.start + i * signal.step), yOf, first, after);
  }
  const inRow = (time) => start <= time && time < start + page.rowSeconds;
  for (const time of page.blocked_p.filter(inRow)) write(pen, "P", xOf(time), top + 7, FAINT, "center");
  for (const { time } of page.events) if (inRow(time)) fill(pen, EVENT.colour, xOf(time), top, 2, height);
  for (const beat of page.beats) {
    const time = timeOf(beat);
    if (inRow(time) && beat.label !== "N") drawLabel(pen, beat.label, xOf(time), top + 7, 5.5);
  }
}

const draw = oncePerFrame(() => {
  if (!page) return;
  const pen = freshPen(canvas);
  const height = canvas.clientHeight / page.rows;
  for (let row = 0; row < page.rows; row++) {
    const start = page.start + row * page.rowSeconds;
    if (start < store.state.info.duration_s) drawRow(pen, start, row * height, height);
  }
});

function timeAt({ x, y }) {
  const row = clamp(Math.floor((y / canvas.clientHeight) * page.rows), 0, page.rows - 1);
  const along = clamp((x - LEFT_PX) / (canvas.clientWidth - LEFT_PX), 0, 1);
  return page.start + (row + along) * page.rowSeconds;
}

function gesture(origin, event) {
  if (!page) return {};
  const time = timeAt(origin);
  return {
    click() {
      centre(time);
      if (event.shiftKey) update({ selection: extendedTo(time) });
    },
    drag: (point) => update({ selection: spanBetween(time, timeAt(point)) }),
  };
}

export function setUpContext() {
  onGesture(canvas, gesture);
  watch(["state", "start", "speed"], load);
  watch(["start", "speed", "leads", "selection"], draw);
  onResize(canvas, () => {
    draw();
    load();
  });
}
