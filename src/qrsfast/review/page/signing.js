// @ts-check
// What a person adds to the report: notes, chosen strips and a signature, with their dialogs and their panel.

import { address } from "./api.js";
import { byId, element, showMessage } from "./dom.js";
import { edit, inTurn, send } from "./editing.js";
import { clock, counted, duration, kindTitle, signedText } from "./format.js";
import { centre, stripSeconds } from "./paper.js";
import { ask, field, textArea } from "./question.js";
import { extentOf, spanBetween, store, update, watch } from "./store.js";

const STRIP_S = 10;
const REVIEWER = "qrsfast-reviewer";
const REPORTS = { "report.html": "Open the report", "report.pdf": "Open the PDF" };

/** @param {{kind: string, start: number, end: number}} place */
function askForNoteOn({ kind, start, end }) {
  const isThere = (note) => note.kind === kind && note.start === start && note.end === end;
  const text = textArea("text", store.state.review.notes.find(isThere)?.text ?? "");
  const write = (words) => edit({ action: "note", kind, start, end, text: words });
  ask(`Note on ${kind ? `${kindTitle(kind)} at ` : ""}${clock(start)}`, [field("For the report", text)], {
    Save: () => write(text.value),
    ...(text.value && { Remove: () => write("") }),
  });
}

export function askForNote() {
  const [start, end] = extentOf(store.selection);
  askForNoteOn({ kind: store.selection.kind ?? "", start, end });
}

/** The selected span, or else the middle of what is in view. */
function stripToChoose() {
  const { selection, state } = store;
  if (selection?.type === "span") return selection;
  const middle = store.start + stripSeconds() / 2;
  const half = Math.min(STRIP_S / state.info.time_scale, stripSeconds()) / 2;
  return spanBetween(middle - half, middle + half);
}

export function askForStrip() {
  const { start, end } = stripToChoose();
  const known = store.state.review.strips.find((strip) => strip.start === start);
  const value = known?.text ?? (store.selection?.kind ? kindTitle(store.selection.kind) : "");
  const caption = element("input", { name: "caption", value, dir: "auto" });
  ask(`Strip of ${duration(end - start)} from ${clock(start)}`, [field("Caption", caption)], {
    "Add to the report": () => edit({ action: "choose_strip", start, end, text: caption.value }),
  });
  caption.select();
}

function unseenNote() {
  const unseen = store.state.queue.filter((section) => section.urgent && section.open);
  const parts = unseen.map((section) => `${kindTitle(section.kind)} (${section.open})`);
  return parts.length > 0 && element("p", { className: "notice" }, `Not confirmed yet: ${parts.join(", ")}.`);
}

export function askForSignature() {
  const { signature, withdrawn } = store.state.review;
  const earlier = signature ?? withdrawn;
  const value = localStorage.getItem(REVIEWER) ?? "";
  const reviewer = element("input", { name: "reviewer", value, required: true, maxLength: 200, dir: "auto" });
  const conclusion = textArea("conclusion", earlier?.conclusion ?? "");
  const seen = store.state.revision;

  async function sign() {
    if (store.state.revision !== seen) throw new Error("the result has changed; cancel, and look at it first");
    await edit({ action: "sign", reviewer: reviewer.value, conclusion: conclusion.value });
    localStorage.setItem(REVIEWER, reviewer.value);
    update({ panel: "report" });
  }

  ask(`Sign ${store.state.info.name}`, [unseenNote(), field("Reviewer", reviewer), field("Conclusion", conclusion)], {
    Sign: sign,
  });
  if (value) conclusion.focus();
}

function reportLinks() {
  const link = (name) => element("a", { href: address(`export/${name}`), target: "_blank" }, REPORTS[name]);
  return store.state.exported_reports.flatMap((name) => [link(name), " "]);
}

/** @param {{pdf?: boolean}} formats */
export async function exportResult(formats) {
  await send("export", formats);
  showMessage([`Exported to ${store.state.export_folder}. `, ...reportLinks()]);
}

function exportNote() {
  const { export: status, export_folder: folder } = store.state;
  if (status === "none") return "Not exported yet.";
  if (status === "outdated") return element("b", {}, "The export is out of date. Export again.");
  return element("span", { title: folder }, "The export is up to date. ", ...reportLinks());
}

/**
 * @param {Remark} remark
 * @param {string} action
 * @param {() => unknown} act
 */
function remarkRow({ kind, start, end, text }, action, act) {
  function goThere() {
    centre(start, end);
    update({ selection: kind ? { type: "episode", kind, start, end } : spanBetween(start, end) });
  }
  const place = element("span", { className: "faint" }, `${clock(start)} ${kind && kindTitle(kind)}`);
  const words = element("span", { className: "words", dir: "auto" }, text);
  return element(
    "div",
    { className: "remark" },
    element("button", { className: "row", onclick: () => inTurn(goThere) }, place, words),
    element("button", { onclick: () => inTurn(act) }, action),
  );
}

function showPanel() {
  if (store.panel !== "report") return;
  const { signature, notes, strips } = store.state.review;
  const heading = (count, noun) => element("h2", {}, counted(count, noun));
  const hint = (text) => element("p", { className: "faint" }, text);
  const drop = ({ start }) => edit({ action: "drop_strip", start });
  const parts = [
    element("p", {}, element("b", {}, signature ? `Signed ${signedText(signature)}` : "Not signed.")),
    signature?.conclusion && element("p", { className: "words", dir: "auto" }, signature.conclusion),
    element("p", {}, exportNote()),
    heading(notes.length, "note"),
    ...notes.map((note) => remarkRow(note, "Change", () => askForNoteOn(note))),
    !notes.length && hint("T writes a note on what is selected."),
    heading(strips.length, "chosen strip"),
    ...strips.map((strip) => remarkRow(strip, "Remove", () => drop(strip))),
    !strips.length && hint("C adds the selected span, or the ECG in view."),
  ];
  byId("report").replaceChildren(...parts.filter(Boolean));
}

function showStatus() {
  const { status, signature } = store.state.review;
  byId("status").textContent = byId("status").dataset.status = status;
  byId("status").title = signature ? `Signed ${signedText(signature)}` : "";
}

export function setUpSigning() {
  watch(["state", "panel"], showPanel);
  watch(["state"], showStatus);
  showStatus();
}
