// Small helpers for elements and canvases. Strings always become text nodes, never markup.

export const INK = "#1c2430";
export const FAINT = "#596475";
export const LINE = "#d5dae1";
export const CHOSEN = "#0b62d6";
export const CHOSEN_WASH = "#0b62d622";
const MESSAGE_MS = 8000;
const DRAG_PX = 4;

/**
 * @template {string} Id
 * @param {Id} id
 * @returns {Elements[Id]}
 */
export function byId(id) {
  return /** @type {Elements[Id]} */ (document.getElementById(id));
}

/**
 * Children that are false, null or empty are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

export function font(size, weight = "normal") {
  return `${weight} ${size}px system-ui, -apple-system, "Segoe UI", Arial, sans-serif`;
}

/** Clears a canvas, and gives a pen that draws in CSS pixels at the screen's resolution. */
export function freshPen(canvas, { clientWidth, clientHeight } = canvas) {
  canvas.width = Math.round(clientWidth * devicePixelRatio);
  canvas.height = Math.round(clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = font(11);
  pen.textBaseline = "middle";
  pen.lineJoin = "bevel";
  return pen;
}

export function write(pen, text, x, y, colour = INK, align = "left") {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

export function fill(pen, colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

/** Draws values from index `first` to before `after`, and lifts the pen where one is missing. */
export function plot(pen, values, xOf, yOf, first = 0, after = values.length) {
  let down = false;
  pen.beginPath();
  for (let i = Math.max(first, 0); i < Math.min(after, values.length); i++) {
    const present = Number.isFinite(values[i]);
    if (present && down) pen.lineTo(xOf(i), yOf(values[i]));
    else if (present) pen.moveTo(xOf(i), yOf(values[i]));
    down = present;
  }
  pen.stroke();
}

/** Wraps a drawing so that any number of calls lead to one, before the next frame. */
export function oncePerFrame(draw) {
  let due = false;
  return () => {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      draw();
    });
  };
}

export function onResize(node, callback) {
  new ResizeObserver(() => node.clientWidth && callback()).observe(node);
}

export function pointIn(node, event) {
  const box = node.getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

/** At each press, `begin(point, event)` gives the handlers that follow: `click`, or `drag`s and a `drop`. */
export function onGesture(node, begin) {
  node.addEventListener("pointerdown", (press) => {
    if (press.button !== 0) return;
    const origin = pointIn(node, press);
    const handlers = begin(origin, press);
    const ended = new AbortController();
    const listen = (type, listener) => node.addEventListener(type, listener, { signal: ended.signal });
    let dragged = false;
    node.setPointerCapture(press.pointerId);
    listen("pointermove", (event) => {
      const point = pointIn(node, event);
      dragged ||= Math.hypot(point.x - origin.x, point.y - origin.y) > DRAG_PX;
      if (dragged) handlers.drag?.(point);
    });
    listen("pointerup", (event) => (dragged ? handlers.drop?.(pointIn(node, event)) : handlers.click?.()));
    listen("lostpointercapture", () => ended.abort());
  });
}

let messageTimer = 0;

export function hideMessage() {
  byId("message").hidden = true;
}

export function isFailureShown() {
  return !byId("message").hidden && byId("message").className === "failure";
}

/** A failure stays until the next command. */
export function showMessage(parts, { failure = false } = {}) {
  const message = byId("message");
  message.replaceChildren(...parts);
  message.className = failure ? "failure" : "";
  message.hidden = false;
  clearTimeout(messageTimer);
  if (!failure) messageTimer = setTimeout(hideMessage, MESSAGE_MS);
}
