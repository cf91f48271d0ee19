// What the parts of the page share. A part changes it with `update`, and redraws through `watch`.

export const store = {
  /** @type {State} */
  state: null, // the server's account of the result
  view: "ecg", // or "groups" or "intervals"
  panel: "queue", // or "summary", "report" or "history"
  start: 0, // the time at the strip's left edge; all times are seconds from the first sample
  speed: 25, // mm/s
  gain: 10, // mm/mV
  fitting: true, // whether a strip that is too tall is drawn at a lower gain
  /** @type {number[]} */
  leads: [], // the indices of those shown
  /** @type {Stretch | null} */
  strip: null, // around the strip
  /** @type {Listed | null} */
  listed: null,
  /** @type {Chosen | null} */
  selection: null,
};

const watchers = [];

export function watch(names, callback) {
  watchers.push({ names, callback });
}

/** @param {Partial<typeof store>} changes */
export function update(changes) {
  const changed = Object.keys(changes).filter((name) => store[name] !== changes[name]);
  Object.assign(store, changes);
  for (const { names, callback } of watchers) {
    if (names.some((name) => changed.includes(name))) callback();
  }
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

/** The first and last time of a selection that has a place, or null. */
export function extentOf(selection) {
  if (selection?.type === "time") return [selection.time, selection.time];
  if (selection?.type === "beat") return Array(2).fill(selection.sample / store.state.info.fs);
  return selection?.start === undefined ? null : [selection.start, selection.end];
}

/**
 * The span between two times, in either order, within the recording.
 * @returns {Chosen}
 */
export function spanBetween(one, other) {
  const [start, end] = [one, other].sort((a, b) => a - b).map((t) => clamp(t, 0, store.state.info.duration_s));
  return start < end ? { type: "span", start, end } : { type: "time", time: start };
}

/** The selection drawn out to a time, as a shift-click asks. */
export function extendedTo(time) {
  const [start, end] = extentOf(store.selection) ?? [time, time];
  return spanBetween(time < start ? end : start, time);
}
