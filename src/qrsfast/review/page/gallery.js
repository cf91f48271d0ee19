// The shape groups as cards of overlaid beats. A card's shapes are loaded when it comes into view.

import { get } from "./api.js";
import { INK, byId, element, freshPen, onResize } from "./dom.js";
import { inTurn } from "./editing.js";
import { groupTitle, number } from "./format.js";
import { labelChip } from "./labels.js";
import { drawShape } from "./shapes.js";
import { clamp, store, update, watch } from "./store.js";

const gallery = byId("gallery");
const cards = new Map(); // by group: its `button`, `canvas`, `overlay`, and the `key` that this was loaded for
const inView = new Set();

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      const group = Number(target.dataset.group);
      if (isIntersecting) inView.add(group);
      else inView.delete(group);
    }
    showOverlays();
  },
  { root: gallery, rootMargin: "150px" },
);

function draw({ canvas, overlay }) {
  if (!overlay || !store.state.recording.heights) return;
  const pen = freshPen(canvas);
  for (const beat of overlay.beats) drawShape(pen, beat, "#3d6fa84d", 0.8);
  drawShape(pen, overlay.median, INK, 1.3);
}

function showOverlays() {
  if (store.view !== "groups" || store.state.recording.problem) return;
  for (const { group, beats } of store.state.groups.filter((row) => inView.has(row.group))) {
    const card = cards.get(group);
    const key = `${store.state.analysis} ${beats}`;
    if (card.key === key) continue;
    card.key = key;
    get("overlay", { group }).then((overlay) => {
      card.overlay = overlay;
      draw(card);
    });
  }
}

function cardOf(group) {
  if (!cards.has(group)) {
    const button = element("button", { className: "card", onclick: () => inTurn(() => chooseGroup(group)) });
    button.dataset.group = group;
    cards.set(group, { button, canvas: element("canvas") });
    observer.observe(button);
  }
  return cards.get(group);
}

function fillCard({ group, beats, labels }) {
  const card = cardOf(group);
  const content = JSON.stringify(labels);
  if (card.content === content) return card.button;
  card.content = content;
  const present = Object.entries(labels).filter(([, count]) => count);
  present.sort((a, b) => b[1] - a[1]);
  const tally = present.map(([label, count]) => element("span", {}, labelChip(label), number(count)));
  card.button.replaceChildren(
    element("span", { className: "title" }, element("b", {}, groupTitle(group)), number(beats)),
    card.canvas,
    element("span", { className: "tally" }, ...tally),
  );
  return card.button;
}

function show() {
  if (store.view !== "groups") return;
  const buttons = store.state.groups.map(fillCard);
  const same = buttons.length === gallery.children.length && buttons.every((b, i) => b === gallery.children[i]);
  if (!same) gallery.replaceChildren(...buttons);
  for (const [group, { button }] of cards) button.ariaCurrent = group === store.listed?.group;
  showOverlays();
}

export function chooseGroup(group) {
  update({ view: "groups", listed: { group }, selection: { type: "group", group } });
  cards.get(group)?.button.scrollIntoView({ block: "nearest" });
}

export function stepGroup(direction) {
  const { groups } = store.state;
  const here = groups.findIndex(({ group }) => group === store.listed?.group);
  if (groups.length) chooseGroup(groups[clamp(here + direction, 0, groups.length - 1)].group);
}

export function setUpGallery() {
  const redraw = () => store.view === "groups" && cards.forEach(draw);
  watch(["state", "view", "listed"], show);
  watch(["leads", "gain"], redraw);
  onResize(gallery, redraw);
}
