// Numbers and times as the page spells them. Times are those of the clock if the recording states it.

import { store } from "./store.js";

const DAY_S = 86400;
const ABSENT = "–";
const formats = [0, 1, 2].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

export function number(value, decimals = 0) {
  return value === null || value === undefined ? ABSENT : formats[decimals].format(value);
}

export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function sentence(text) {
  return text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
}

export function duration(seconds) {
  if (seconds === null) return ABSENT;
  if (seconds < 59.95) return `${number(seconds, 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** AF that is too short for an episode is not in the burden, so it is named beside it. */
export function afBurden({ af_burden_percent: burden, short_af_s: shortS }) {
  return (burden === null ? ABSENT : `${number(burden, 1)}%`) + (shortS ? ` + ${duration(shortS)}` : "");
}

export function clockOffset() {
  return store.state.info.clock_s ?? 0;
}

/** Such as "14:03:20", or "d2 14:03:20" where the time alone could be that of two days. */
export function clock(time, { seconds = true, day = true } = {}) {
  const whole = Math.floor(clockOffset() + time + 1e-6);
  const parts = [Math.floor(whole / 3600) % 24, Math.floor(whole / 60) % 60, whole % 60];
  const digits = parts.slice(0, seconds ? 3 : 2).map((part) => String(part).padStart(2, "0"));
  const severalDays = day && store.state.info.duration_s > DAY_S;
  return (severalDays ? `d${Math.floor(whole / DAY_S) + 1} ` : "") + digits.join(":");
}

/** The time that text like that of `clock` stands for, or null. Without a day, it is the first such time. */
export function parseClock(text) {
  const match = /^\s*(?:d(\d+)\s+)?(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?\s*$/i.exec(text);
  if (!match) return null;
  const [day, hours, minutes, seconds] = match.slice(1).map((part) => Number(part ?? 0));
  const time = Math.max(day - 1, 0) * DAY_S + 3600 * hours + 60 * minutes + seconds - clockOffset();
  return time <= -1 && !day ? time + DAY_S : time;
}

export const EVENT = { title: "Patient's events", colour: "#0a6b2d" };
// What the queue and the edits have besides the kinds of episodes.
const OTHER_KINDS = {
  event: EVENT,
  beat: { title: "Doubtful beats", colour: "#f2c14e" },
  sinus: { title: "Sinus rhythm" },
  other: { title: "Other rhythm" },
};

export function kindOf(name) {
  return store.state.kinds[name] ?? OTHER_KINDS[name];
}

export function kindTitle(name) {
  return kindOf(name).title;
}

/** A title within a sentence. */
export function lowered(title) {
  return title.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

/** Such as "by A. Reader on 24 Dec 2026, 14:03". The marks keep a name in any direction of writing together. */
export function signedText({ reviewer, time }) {
  const when = new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  return `by \u2068${reviewer}\u2069 on ${when}`;
}

export function groupTitle(group) {
  return group < 0 ? "No group" : `Group ${group}`;
}
