// Draws the ECG on its paper, with episodes, labels, intervals and the selection.

import { BAND_PX, drawBands } from "./bands.js";
import { CHOSEN, CHOSEN_WASH, FAINT, INK, byId, fill, font, freshPen, plot, write } from "./dom.js";
import { clock, clockOffset, number } from "./format.js";
import { drawLabel } from "./labels.js";
import { drawMarks } from "./marks.js";
import { GAINS, MARGIN_PX, PX_PER_MM, indexAt, pxPerSecond, stripSeconds, timeAt, timeOf, xOf } from "./paper.js";
import { clamp, extentOf, store } from "./store.js";

export const LABEL_Y = 28;
export const PAPER_TOP = 50;
const INTERVAL_Y = 43;
const AXIS_PX = 14;
const LEAST_LANE_MV = 1.2;
const OVERFULL = 1.3; // leads may overlap a little, since their peaks seldom meet

function drawGrid(pen, width, bottom) {
  fill(pen, "#fffafa", 0, PAPER_TOP, width, bottom - PAPER_TOP);
  const origin = xOf(Math.floor(store.start + clockOffset()) - clockOffset());
  for (const [mm, colour] of [[1, "#fbe7e7"], [5, "#f0bcbc"]]) {
    const step = mm * PX_PER_MM;
    for (let x = origin % step; x < width; x += step) {
      fill(pen, colour, Math.round(x), PAPER_TOP, 1, bottom - PAPER_TOP);
    }
    for (let y = PAPER_TOP; y < bottom; y += step) fill(pen, colour, 0, y, width, 1);
  }
  const every = Math.ceil(90 / pxPerSecond());
  const first = Math.ceil((store.start + clockOffset()) / every) * every - clockOffset();
  for (let time = first; xOf(time) < width; time += every) {
    fill(pen, FAINT, Math.round(xOf(time)), bottom, 1, 5);
    write(pen, clock(time, { day: false }), xOf(time) + 4, bottom + 8, FAINT);
  }
}

/** The lowest and highest millivolts, at least as far apart as the calibration pulse is tall. */
function reachOf(values) {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  if (lowest > highest) [lowest, highest] = [0, 0];
  return { middle: (lowest + highest) / 2, extent: Math.max(highest - lowest, LEAST_LANE_MV) };
}

let drawnGain = store.gain;

/** The gain in mm/mV of what is on the paper. */
export function gainOnPaper() {
  return drawnGain;
}

/** Each lead gets room for what it has in view. With `store.fitting`, the gain is halved until that fits. */
function drawLeads(pen, width, bottom) {
  const { signal } = store.strip;
  const { info, recording } = store.state;
  const first = Math.max(indexAt(signal, store.start) + 1, 0);
  const after = Math.max(indexAt(signal, timeAt(width)) + 2, 0);
  const reaches = store.leads.map((lead) => reachOf(signal.leads[lead].subarray(first, after)));
  const total = reaches.reduce((sum, { extent }) => sum + extent, 0);
  const room = bottom - PAPER_TOP;
  drawnGain = store.gain;
  while (store.fitting && drawnGain > GAINS[0] && total * drawnGain * PX_PER_MM > OVERFULL * room) drawnGain /= 2;
  const scale = drawnGain * PX_PER_MM;
  pen.save();
  pen.beginPath();
  pen.rect(0, PAPER_TOP, width, room);
  pen.clip();
  pen.strokeStyle = "#10151c";
  pen.lineWidth = 1; // a wider line takes several times as long to draw
  let top = PAPER_TOP;
  store.leads.forEach((lead, lane) => {
    const { middle, extent } = reaches[lane];
    const height = (room * extent) / total;
    const half = (extent * scale) / 2;
    // A trace that is too tall reaches into the next lane rather than off the paper, if that is enough.
    const level = 2 * half < room ? clamp(top + height / 2, PAPER_TOP + half, bottom - half) : top + height / 2;
    const yOf = (mv) => level - (mv - (2 * half < room ? middle : 0)) * scale;
    plot(pen, signal.leads[lead], (i) => xOf(signal.start + i * signal.step), yOf, first, after);
    const foot = top + Math.min((height + scale) / 2 + 6, height - 2);
    if (recording.calibrated[lead]) pen.stroke(new Path2D(`M4 ${foot}h5v${-scale}h20v${scale}h5`));
    write(pen, info.leads[lead] + (recording.calibrated[lead] ? "" : " (unit unknown)"), 4, top + 9);
    top += height;
  });
  if (drawnGain !== store.gain) {
    fill(pen, INK, width - 112, bottom - 17, 112, 17);
    write(pen, `${drawnGain} mm/mV to fit`, width - 56, bottom - 8, "#fff", "center");
  }
  pen.restore();
}

function drawBeats(pen) {
  const { beats, spans } = store.strip;
  const breaks = spans.filter(({ kind }) => kind === "unreadable" || kind === "ventricular_fibrillation");
  const tags = store.state.columns.filter((column) => column.is_tag);
  write(pen, "ms", 4, INTERVAL_Y, FAINT);
  beats.forEach((beat, index) => {
    const x = xOf(timeOf(beat));
    if (x < MARGIN_PX) return;
    drawLabel(pen, beat.label, x, LABEL_Y);
    fill(pen, FAINT, Math.round(x), PAPER_TOP - 5, 1, 9);
    const note = tags.map(({ heading }) => (beat[heading] ? heading[0] : "")).join("") + (beat.was === beat.label ? "" : "*");
    write(pen, note, x + 14, LABEL_Y - 3);
    if (!index) return;
    const [start, end] = [timeOf(beats[index - 1]), timeOf(beat)];
    const left = Math.max(xOf(start), MARGIN_PX);
    if (x - left < 26 || breaks.some((span) => span.start < end && span.end > start)) return;
    write(pen, String(Math.round(1000 * (end - start))), (left + x) / 2, INTERVAL_Y, FAINT, "center");
  });
}

function drawCalipers(pen, { start, end, y, millivolts }, width, bottom) {
  const [left, right] = [xOf(start), xOf(end)];
  const level = clamp(y ?? PAPER_TOP + 30, PAPER_TOP + 22, bottom - 4);
  fill(pen, CHOSEN, left, level, right - left, 1);
  if (millivolts) fill(pen, CHOSEN, left, level - millivolts * drawnGain * PX_PER_MM, right - left, 1);
  if (end - start > 10 || right < MARGIN_PX || left > width) return;
  const parts = [`${number(1000 * (end - start))} ms`, `${number(60 / (end - start))} bpm`];
  if (millivolts) parts.push(`${number(Math.abs(millivolts), 2)} mV`);
  pen.font = font(12, "bold");
  const text = parts.join(" · ");
  const half = pen.measureText(text).width / 2 + 6;
  const x = clamp((left + right) / 2, half, width - half);
  fill(pen, CHOSEN, x - half, bottom - 20, 2 * half, 18);
  write(pen, text, x, bottom - 10, "#fff", "center");
}

function frameLabel(pen, x) {
  pen.strokeStyle = CHOSEN;
  pen.lineWidth = 2;
  pen.strokeRect(x - 12, LABEL_Y - 11, 24, 22);
}

/** Frames each beat in view that belongs to the selected group, or is one of several selected beats. */
function drawChosenBeats(pen) {
  const { group, samples } = store.selection ?? {};
  for (const beat of store.strip.beats) {
    const x = xOf(timeOf(beat));
    if (x >= MARGIN_PX && (beat.group === group || samples?.includes(beat.sample))) frameLabel(pen, x);
  }
}

function drawSelection(pen, width, bottom) {
  const { selection } = store;
  const extent = extentOf(selection?.type === "beats" ? selection.shown : selection);
  if (!extent) return;
  const [left, right] = extent.map((time) => clamp(xOf(time), -20, width + 20));
  if (selection.type === "beat" || selection.type === "beats") {
    const x = selection.movingTo === undefined ? left : xOf(selection.movingTo);
    fill(pen, CHOSEN_WASH, x - 13, LABEL_Y - 11, 26, bottom - LABEL_Y + 11);
    frameLabel(pen, x);
    if (x !== left) fill(pen, CHOSEN, x, PAPER_TOP, 1, bottom - PAPER_TOP);
    return;
  }
  if (selection.type === "episode") {
    // Upright lines at its ends would cover its first and last QRS.
    for (const y of [PAPER_TOP - 1, bottom - 2]) fill(pen, CHOSEN, left, y, right - left, 3);
    return;
  }
  if (selection.type === "span") fill(pen, CHOSEN_WASH, left, BAND_PX, right - left, bottom - BAND_PX);
  for (const x of [left, right]) fill(pen, CHOSEN, Math.round(x), PAPER_TOP, 1.5, bottom - PAPER_TOP);
  if (selection.type === "span") drawCalipers(pen, selection, width, bottom);
}

export function drawStrip() {
  const canvas = byId("strip");
  const pen = freshPen(canvas);
  const width = canvas.clientWidth;
  const bottom = canvas.clientHeight - AXIS_PX;
  drawGrid(pen, width, bottom);
  if (!store.strip) return;
  drawBands(pen, bottom);
  if (store.strip.signal && store.state.recording.calibrated) drawLeads(pen, width, bottom);
  else write(pen, "The ECG needs the recording: give its path above.", width / 2, bottom / 2 + 20, INK, "center");
  drawMarks(pen, PAPER_TOP, bottom);
  drawBeats(pen);
  drawChosenBeats(pen);
  drawSelection(pen, width, bottom);
  const complete = store.strip.start <= store.start && store.strip.end >= store.start + stripSeconds();
  canvas.dataset.start = complete ? String(store.start) : "";
}
