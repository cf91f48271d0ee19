// The figures: a few in the header, and all in their panel, beside what they were before the edits.

import { byId, element } from "./dom.js";
import { afBurden, counted, duration, number } from "./format.js";
import { centre } from "./paper.js";
import { spanBetween, store, update, watch } from "./store.js";

const percent = (value) => (value === null ? "–" : `${number(value, 1)}%`);
const measured = (value, unit, decimals = 0) => (value === null ? "–" : `${number(value, decimals)} ${unit}`);
const RHYTHMS = { sinus: "sinus", af: "AF", other: "other", unreadable: "unreadable" };

const HEADER = {
  Beats: (s) => number(s.beats),
  V: (s) => number(s.ventricular.beats),
  S: (s) => number(s.supraventricular.beats),
  Q: (s) => number(s.unclassified_beats),
  "V runs": (s) => number(s.ventricular.runs),
  VF: (s) => number(s.ventricular_fibrillations),
  Pauses: (s) => number(s.pauses),
  AF: afBurden,
  Rate: (s) => measured(s.mean_bpm, "bpm"),
  SDNN: (s) => measured(s.hrv.sdnn_ms, "ms"),
};

function ectopy(name) {
  return {
    Beats: (s) => number(s[name].beats),
    Single: (s) => number(s[name].singles),
    Couplets: (s) => number(s[name].couplets),
    Runs: (s) => number(s[name].runs),
    "Longest run": (s) => number(s[name].longest_run || null),
  };
}

const PANEL = {
  Recording: {
    Duration: (s) => duration(s.duration_s),
    Analysable: (s) => percent(s.duration_s ? (100 * s.analysable_s) / s.duration_s : null),
    Beats: (s) => number(s.beats),
    Unclassified: (s) => number(s.unclassified_beats),
  },
  Rhythm: {
    Overall: (s) => RHYTHMS[s.rhythm] ?? "–",
    "Lowest rate": (s) => measured(s.lowest_bpm, "bpm"),
    "Mean rate": (s) => measured(s.mean_bpm, "bpm"),
    "Highest rate": (s) => measured(s.highest_bpm, "bpm"),
    Pauses: (s) => number(s.pauses),
    "Longest pause": (s) => duration(s.longest_pause_s),
    "Possible asystoles": (s) => number(s.silent_spans),
    "AF burden": (s) => percent(s.af_burden_percent),
    "Shorter AF": (s) => duration(s.short_af_s),
    "Mean rate in AF": (s) => measured(s.af_mean_bpm, "bpm"),
    "Flutter burden": (s) => percent(s.flutter_burden_percent),
  },
  "Conduction and pacing": {
    "Second-degree block": (s) => duration(s.av_block_2_s),
    "Complete block": (s) => duration(s.av_block_3_s),
    "Blocked P waves": (s) => number(s.blocked_p_waves),
    "Paced beats": (s) => percent(s.paced_percent),
    "Fusion beats": (s) => number(s.fusion_beats),
    "Failures to capture": (s) => number(s.failures_to_capture),
  },
  Ventricular: {
    ...ectopy("ventricular"),
    Tachycardias: (s) => number(s.ventricular_tachycardias),
    Fibrillation: (s) => duration(s.ventricular_fibrillation_s),
  },
  Supraventricular: ectopy("supraventricular"),
  Waves: {
    Flags: (s) => s.flags?.map((flag) => store.state.flags[flag]).join(", ") || "–",
    PR: (s) => measured(s.pr_ms, "ms"),
    QRS: (s) => measured(s.qrs_ms, "ms"),
    QT: (s) => measured(s.qt_ms, "ms"),
    QTc: (s) => measured(s.qtc_ms, "ms"),
    "Longest QTc": (s) => measured(s.longest_qtc_ms, "ms"),
  },
  "Heart rate variability": {
    "NN intervals": (s) => number(s.hrv.nn_intervals),
    SDNN: (s) => measured(s.hrv.sdnn_ms, "ms", 1),
    SDANN: (s) => measured(s.hrv.sdann_ms, "ms", 1),
    RMSSD: (s) => measured(s.hrv.rmssd_ms, "ms", 1),
    pNN50: (s) => percent(s.hrv.pnn50_percent),
    LF: (s) => measured(s.hrv.lf_ms2, "ms²"),
    HF: (s) => measured(s.hrv.hf_ms2, "ms²"),
  },
};

// The figures that have a place in the recording.
const TIMES = { "Lowest rate": "lowest_at_s", "Highest rate": "highest_at_s", "Longest QTc": "longest_qtc_at_s" };

function showHeader() {
  const before = [...byId("counts").querySelectorAll("dd")].map((value) => value.textContent);
  const figures = Object.entries(HEADER).map(([title, spell], index) => {
    const text = spell(store.state.summary);
    const value = element("dd", { className: before.length && before[index] !== text ? "changed" : "" }, text);
    value.dataset.figure = title;
    return element("div", {}, element("dt", {}, title), value);
  });
  byId("counts").replaceChildren(...figures);
  const { edit_count: count, history } = store.state;
  byId("saved").textContent = count ? `${counted(count, "edit")} saved` : history.length ? "Saved" : "No edits";
}

function linkTo(title, time) {
  function onclick(event) {
    event.preventDefault();
    centre(time);
    update({ selection: spanBetween(time, time) });
  }
  return element("a", { href: "#", onclick }, title);
}

function figureRow([title, spell]) {
  const { summary, automatic } = store.state;
  const time = summary[TIMES[title]] ?? null;
  const was = spell(automatic) !== spell(summary) && element("del", { title: "Automatic" }, spell(automatic));
  const name = element("th", {}, time === null ? title : linkTo(title, time));
  return element("tr", {}, name, element("td", {}, was, spell(summary)));
}

function showPanel() {
  const rows = Object.entries(PANEL).flatMap(([title, figures]) => [
    element("tr", {}, element("th", { colSpan: 2 }, title)),
    ...Object.entries(figures).map(figureRow),
  ]);
  byId("summary").replaceChildren(element("table", {}, ...rows));
}

export function setUpSummary() {
  for (const show of [showHeader, showPanel]) {
    watch(["state"], show);
    show();
  }
}
