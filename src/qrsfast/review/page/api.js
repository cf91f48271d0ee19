// Requests to the server. Their addresses are relative, so each carries the token in the page's own.

export const resultName = new URLSearchParams(location.search).get("result");

export class Refusal extends Error {
  constructor(message, { conflict = false, doubt = false } = {}) {
    super(message);
    this.conflict = conflict;
    this.doubt = doubt;
  }
}

export function address(path, parameters = {}) {
  return `${path}?${new URLSearchParams({ result: resultName ?? "", ...parameters })}`;
}

async function request(url, options) {
  let response;
  try {
    response = await fetch(url, options);
  } catch {
    throw new Refusal("the server does not answer; run qrsfast review again and open its new address");
  }
  if (response.ok) return response.json();
  if (response.status === 403) throw new Refusal("the server was started anew; open its new address");
  const body = await response.json().catch(() => ({ error: `the server failed (${response.status})` }));
  throw new Refusal(body.error, { conflict: response.status === 409, doubt: body.doubt });
}

export function get(path, parameters) {
  return request(address(`api/${path}`, parameters));
}

export function post(path, body, parameters = {}) {
  const headers = { "Content-Type": "application/json" };
  return request(address(`api/${path}`, parameters), { method: "POST", headers, body: JSON.stringify(body) });
}

/**
 * Wraps a load so that one runs at a time, and any number of calls meanwhile lead to one more.
 * The promise of a call is kept once the page has caught up with it.
 */
export function coalesced(load) {
  let running = null;
  let wanted = false;
  async function run() {
    try {
      while (wanted) {
        wanted = false;
        await load();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    wanted = true;
    running ??= Promise.resolve().then(run);
    return running;
  };
}

const GAP = -32768;

/** Millivolts, with NaN in gaps, from the form that recording.py sends. */
export function unpack(text) {
  const bytes = atob(text);
  const millivolts = new Float32Array(bytes.length / 2);
  for (let i = 0; i < millivolts.length; i++) {
    const microvolts = (((bytes.charCodeAt(2 * i + 1) << 8) | bytes.charCodeAt(2 * i)) << 16) >> 16;
    millivolts[i] = microvolts === GAP ? NaN : microvolts / 1000;
  }
  return millivolts;
}
