// The types of what the server sends and the parts share, for the type checker. The browser never loads this.

interface Kind {
  title: string;
  colour: string;
  label: string | null;
  beatless: boolean;
  markable: boolean;
  details: Record<string, string>;
  takes_words: boolean;
}

interface Signature {
  reviewer: string;
  time: string;
  conclusion: string;
}

interface Remark {
  start: number;
  end: number;
  text: string;
  kind: string;
}

interface Review {
  status: "untouched" | "in review" | "signed";
  signature: Signature | null;
  withdrawn: Signature | null;
  withdrawn_because: string;
  notes: Remark[];
  strips: Remark[];
}

/** worklist.py */
interface QueueItem {
  start: number;
  end: number;
  confirmed: boolean;
  reason: string;
  beats?: number;
  rate_bpm?: number | null;
  rhythm?: string | null;
  sample?: number;
  label?: string;
}

interface QueueSection {
  kind: string;
  total: number;
  open: number;
  urgent: boolean;
  items: QueueItem[];
}

/** state.py. A summary has the fields of `Summary`, and an edit those of edit_kinds.py. */
interface State {
  revision: string;
  analysis: string;
  info: {
    name: string;
    fs: number;
    duration_s: number;
    leads: string[];
    time_scale: number;
    clock_s: number | null;
  };
  kinds: Record<string, Kind>;
  columns: { name: string; heading: string; title: string; is_tag: boolean }[];
  flags: Record<string, string>;
  recording: { problem?: string; calibrated?: boolean[]; heights?: number[] };
  summary: Record<string, any>;
  automatic: Record<string, any>;
  groups: { group: number; beats: number; labels: Record<string, number> }[];
  most_compared: number;
  queue: QueueSection[];
  queue_order: string[];
  edit_count: number;
  review: Review;
  history: Record<string, any>[];
  can_redo: boolean;
  export: "none" | "current" | "outdated";
  exported_reports: string[];
  export_folder: string;
  notices: string[];
}

/** traces.py. A beat has each of `State.columns` under its heading. */
interface Stretch {
  start: number;
  end: number;
  signal: { start: number; step: number; leads: Float32Array[] } | null;
  beats: ({ sample: number; label: string; group: number; confidence: number; was: string | null } & Record<
    string,
    unknown
  >)[];
  spans: { kind: string; start: number; end: number; title: string }[];
  blocked_p: number[];
  events: { time: number; note: string }[];
}

/** What the keys act on. Its `type` says which of the other fields it has. */
interface Chosen {
  type: "time" | "beat" | "span" | "episode" | "group" | "beats";
  time?: number;
  sample?: number;
  movingTo?: number;
  start?: number;
  end?: number;
  y?: number;
  millivolts?: number;
  kind?: string;
  group?: number;
  samples?: number[];
  shown?: Chosen;
}

/** Whose beats are listed: a group's, or those whose interval, and the one before it, lie in a range. */
interface Listed {
  group?: number;
  rr?: number[];
  before?: number[];
}

interface Command {
  keys: string[];
  run: () => unknown;
  can?: () => boolean;
  offered?: () => boolean;
  offer?: string;
  label?: string;
  help?: string;
}

interface Elements extends Record<string, HTMLElement> {
  overview: HTMLCanvasElement;
  strip: HTMLCanvasElement;
  context: HTMLCanvasElement;
  histogram: HTMLCanvasElement;
  poincare: HTMLCanvasElement;
  help: HTMLDialogElement;
  question: HTMLDialogElement;
  "members-label": HTMLSelectElement;
  "members-order": HTMLSelectElement;
  "members-back": HTMLButtonElement;
  "members-on": HTMLButtonElement;
  "relocate-path": HTMLInputElement;
  "go-time": HTMLInputElement;
}
