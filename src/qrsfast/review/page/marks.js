// @ts-check
// What is marked on the strip's paper: blocked P waves, the patient's events, notes and chosen strips.

import { INK, fill, font, write } from "./dom.js";
import { EVENT } from "./format.js";
import { MARGIN_PX, xOf } from "./paper.js";
import { store } from "./store.js";

const BLOCKED_P = "#1b2a8f";
const REMARK = "#7a5200";
const BLOCKED_P_PX = 24;
const FLAG_PX = 16;
const WIDEST_FLAG_PX = 320;

function drawBlockedP(pen, x, top, bottom) {
  fill(pen, `${BLOCKED_P}1c`, x - 7, top, 14, bottom - top);
  pen.fillStyle = BLOCKED_P;
  pen.fill(new Path2D(`M${x - 5} ${top + 15}h10l-5 7z`));
  write(pen, "blocked P", x, top + 9, BLOCKED_P, "center");
}

function shortened(pen, text) {
  const letters = [...text.replaceAll("\n", " ")];
  const room = Math.floor((letters.length * WIDEST_FLAG_PX) / pen.measureText(text).width);
  return letters.length > room ? `${letters.slice(0, room).join("")}…` : letters.join("");
}

function drawFlag(pen, text, colour, x, y) {
  const caption = shortened(pen, text);
  const width = pen.measureText(caption).width + 10;
  const left = Math.min(x, pen.canvas.clientWidth - width);
  fill(pen, colour, left, y, width, FLAG_PX);
  write(pen, caption, left + 5, y + FLAG_PX / 2 + 1, "#fff");
}

export function drawMarks(pen, top, bottom) {
  const { notes, strips } = store.state.review;
  const inView = (from, to) => xOf(to) >= MARGIN_PX && xOf(from) <= pen.canvas.clientWidth;
  const leftOf = (time) => Math.max(xOf(time), MARGIN_PX);
  pen.save();
  pen.font = font(11, "bold");
  for (const time of store.strip.blocked_p.filter((each) => inView(each, each))) {
    drawBlockedP(pen, xOf(time), top, bottom);
  }
  for (const { time, note } of store.strip.events.filter((event) => inView(event.time, event.time))) {
    fill(pen, EVENT.colour, Math.round(xOf(time)), top, 2, bottom - top);
    drawFlag(pen, note ? `Event: ${note}` : "Event", EVENT.colour, xOf(time), top + BLOCKED_P_PX);
  }
  for (const { start, text } of notes.filter((note) => inView(note.start, note.end))) {
    drawFlag(pen, `Note: ${text}`, REMARK, leftOf(start), bottom - 2 * FLAG_PX - 6);
  }
  for (const { start, end, text } of strips.filter((strip) => inView(strip.start, strip.end))) {
    fill(pen, INK, leftOf(start), bottom - 5, xOf(end) - leftOf(start), 2);
    drawFlag(pen, text ? `In the report: ${text}` : "In the report", INK, leftOf(start), bottom - FLAG_PX - 4);
  }
  pen.restore();
}
