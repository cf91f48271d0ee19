// @ts-check
// The band above the strip that names its episodes. Where they overlap it shows the worse.

import { fill, write } from "./dom.js";
import { MARGIN_PX, stripSeconds, xOf } from "./paper.js";
import { store } from "./store.js";

export const BAND_PX = 15;
const LESSER_PX = 3;
const CAPTION_MARGIN_PX = 4;

/** The episodes in view, the worst last, each with its left and right edge. */
export function bands() {
  const end = store.start + stripSeconds();
  const visible = (store.strip?.spans ?? []).filter((span) => span.end > store.start && span.start < end);
  return visible.map((span) => ({
    ...span,
    left: Math.max(xOf(span.start), MARGIN_PX),
    right: xOf(Math.min(span.end, end)),
  }));
}

/** The left and right edge of each piece of a band that no worse one covers. */
function uncovered(band, worse) {
  const pieces = [];
  let left = band.left;
  for (const other of [...worse].sort((a, b) => a.left - b.left)) {
    pieces.push([left, Math.min(other.left, band.right)]);
    left = Math.max(left, other.right);
  }
  return [...pieces, [left, band.right]].filter(([from, to]) => from < to);
}

/** In the first piece that has room for it, or else shortened, as to "V run", in the widest. */
function drawCaption(pen, band, pieces) {
  const mark = band.start < store.start ? "‹ " : "";
  const needed = pen.measureText(mark + band.title).width + 2 * CAPTION_MARGIN_PX;
  const roomy = pieces.find(([from, to]) => to - from > needed);
  const [left, right] = roomy ?? pieces.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
  const title = roomy ? band.title : band.title.replace("Second-degree ", "").replace(/^\w+(?= run)/, (w) => w[0]);
  pen.save();
  pen.beginPath();
  pen.rect(left, 0, right - left - 2, BAND_PX);
  pen.clip();
  write(pen, mark + title, left + CAPTION_MARGIN_PX, BAND_PX / 2 + 1, "#fff");
  pen.restore();
}

/** A line beneath the band shows where a lesser episode goes on under a worse one. */
export function drawBands(pen, bottom) {
  const placed = bands();
  for (const [index, band] of placed.entries()) {
    const { colour, beatless } = store.state.kinds[band.kind];
    const width = band.right - band.left;
    const pieces = uncovered(band, placed.slice(index + 1));
    if (beatless) fill(pen, `${colour}1c`, band.left, BAND_PX, width, bottom - BAND_PX);
    for (const worse of placed.slice(index + 1)) {
      const left = Math.max(band.left, worse.left);
      fill(pen, colour, left, BAND_PX, Math.max(Math.min(band.right, worse.right) - left, 0), LESSER_PX);
    }
    fill(pen, "#fff", band.left - 1, 0, width + 2, BAND_PX);
    fill(pen, colour, band.left, 0, width, BAND_PX);
    if (pieces.length) drawCaption(pen, band, pieces);
  }
}

/** The episode whose band, or whose line beneath the band, is at a point. */
export function bandAt({ x, y }) {
  const there = bands().filter((band) => band.left <= x && x <= band.right);
  if (y < BAND_PX) return there.at(-1);
  return y < BAND_PX + LESSER_PX ? there.at(-2) : undefined;
}
