// @ts-check
// The list of a batch's results, to sort and search, and writing the PDF of each.

import { address, post } from "./api.js";
import { byId, element, showMessage } from "./dom.js";
import { afBurden, counted, duration, number, sentence, signedText } from "./format.js";

const STATUSES = ["signed", "in review", "untouched"];

const percent = (value) => (value === null ? "–" : `${number(value, 1)}%`);

function reviewCell({ review, notices }) {
  const { status, signature, withdrawn } = review;
  const chip = element("span", { className: "status" }, status);
  const remark = (text, title) => element("div", { className: "faint", title }, text);
  chip.dataset.status = status;
  return element(
    "div",
    {},
    chip,
    signature && remark(signature.reviewer, `Signed ${signedText(signature)}`),
    withdrawn && remark("signature withdrawn", `It was signed ${signedText(withdrawn)}`),
    notices.length > 0 && remark("earlier edits set aside", notices.map(sentence).join("\n")),
  );
}

/** A column has a `title`, the `weight` of a row of library.py, by which it is sorted, and that row's `cell`. */
function figure(title, weight, spell) {
  return { title, weight, cell: (row) => spell(weight(row)) };
}

function words(title, key) {
  return { title, weight: (row) => row[key].length, cell: (row) => row[key].join(", ") };
}

const COLUMNS = [
  { title: "Review", weight: (row) => 1 + STATUSES.indexOf(row.review.status), cell: reviewCell },
  words("Found", "found"),
  words("Flags", "flags"),
  figure("Duration", (row) => row.duration_s, duration),
  figure("Analysable", (row) => (row.duration_s ? (100 * row.analysable_s) / row.duration_s : null), percent),
  figure("Mean bpm", (row) => row.mean_bpm, number),
  figure("V runs", (row) => row.ventricular_runs, number),
  figure("Pauses", (row) => row.pauses, number),
  { title: "AF", weight: (row) => row.af_burden_percent + (100 * row.short_af_s) / row.duration_s || 0, cell: afBurden },
  figure("Flutter", (row) => row.flutter_burden_percent, percent),
  figure("V beats", (row) => row.ventricular_beats, number),
  figure("S beats", (row) => row.supraventricular_beats, number),
  figure("Edits", (row) => row.edit_count, number),
];

/** A row has a `pdf` once that was asked for here, with the `error` that kept it from being written, if any. */
function pdfCell({ name, pdf }) {
  if (!pdf) return "";
  if (pdf.error) return element("span", { className: "fault" }, pdf.error);
  const link = element("a", { href: address("export/report.pdf", { result: name }), target: "_blank" }, "PDF");
  return element("span", {}, link, ...pdf.warnings.map((text) => element("div", { className: "fault" }, text)));
}

function resultRow(row) {
  const link = element("a", { href: `?${new URLSearchParams({ result: row.name })}` }, row.name);
  const cells = row.error
    ? [element("td", { colSpan: COLUMNS.length }, row.error)]
    : COLUMNS.map(({ weight, cell }) => element("td", { className: weight(row) ? "" : "faint" }, cell(row)));
  return element("tr", {}, element("th", {}, link), ...cells, element("td", {}, pdfCell(row)));
}

/**
 * @param {HTMLButtonElement} button
 * @param {() => void} showProgress
 */
async function writePdfs(rows, button, showProgress) {
  const title = button.textContent;
  button.disabled = true;
  try {
    for (const [index, row] of rows.entries()) {
      button.textContent = `Writing ${number(index + 1)} of ${number(rows.length)}…`;
      row.pdf = await post("pdf", {}, { result: row.name });
      showProgress();
    }
  } finally {
    button.textContent = title;
    button.disabled = false;
  }
  const failures = rows.filter((row) => row.pdf.error).length;
  const written = `${counted(rows.length - failures, "PDF")} written, each in its result's folder or in edited there`;
  showMessage([`${written}${failures ? `; ${number(failures)} failed` : ""}.`], { failure: failures > 0 });
}

export function showResults({ title, results }) {
  const search = element("input", { type: "search", placeholder: "Search by name", ariaLabel: "Search by name" });
  const pdfs = element("button", { title: "Of the results that are listed" }, "Write PDFs");
  const body = element("tbody");
  const found = () => results.filter(({ name }) => name.toLowerCase().includes(search.value.toLowerCase()));
  let sortedBy = (_) => 0;

  function fillBody() {
    const weight = (row) => (row.error ? -1 : (sortedBy(row) ?? 0));
    const rows = found().sort((a, b) => weight(b) - weight(a));
    body.replaceChildren(...rows.map(resultRow));
  }

  function heading({ title: text, weight }) {
    function onclick() {
      sortedBy = weight;
      fillBody();
    }
    return element("th", {}, element("button", { title: "Sort by this", onclick }, text));
  }

  const tally = STATUSES.map((status) => `${results.filter((row) => row.review?.status === status).length} ${status}`);
  const note = `${counted(results.length, "result")}: ${tally.join(", ")}. The figures include the edits.`;
  const headings = [{ title: "Recording", weight: () => 0 }, ...COLUMNS].map(heading);
  search.addEventListener("input", fillBody);
  pdfs.addEventListener("click", () => writePdfs(found(), pdfs, fillBody));
  fillBody();
  byId("results").append(
    element("h1", {}, title),
    element("p", { className: "faint" }, note),
    element("div", { className: "tools" }, search, pdfs),
    element("table", {}, element("thead", {}, element("tr", {}, ...headings, element("th"))), body),
  );
  document.title = `Holter review: ${title}`;
  document.body.dataset.view = "results";
  // The way back from a result must not lead to the list as it was.
  window.addEventListener("pageshow", (event) => event.persisted && location.reload());
}
