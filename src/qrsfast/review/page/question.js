// @ts-check
// A dialog that asks for what an edit needs. It stays open until the edit is saved, so no typed text is lost.

import { byId, element } from "./dom.js";
import { inTurn } from "./editing.js";
import { sentence } from "./format.js";

const dialog = byId("question");

/**
 * @param {string} title
 * @param {HTMLElement} control
 */
export function field(title, control) {
  return element("label", {}, element("span", {}, title), control);
}

/**
 * @param {string} name
 * @param {string} value
 */
export function textArea(name, value) {
  const area = element("textarea", { name, value, rows: 4, dir: "auto" });
  area.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) area.form.requestSubmit();
  });
  return area;
}

/**
 * @param {string} title
 * @param {(HTMLElement | false)[]} content
 * @param {Record<string, () => Promise<unknown>>} answers By the text of their buttons. Enter gives the first.
 */
export function ask(title, content, answers) {
  const fault = element("p", { className: "fault", role: "alert" });
  const buttons = Object.keys(answers).map((text) => element("button", { value: text }, text));
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = element("form", {}, ...content, fault, element("div", { className: "answers" }, ...buttons, cancel));
  buttons[0].className = "primary";
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const pressed = buttons.find((button) => button === event.submitter) ?? buttons[0];
    inTurn(async () => {
      if (!dialog.open) return; // the button was pressed twice
      try {
        await answers[pressed.value]();
        dialog.close();
      } catch (error) {
        fault.textContent = sentence(error.message);
      }
    });
  });
  dialog.replaceChildren(element("h2", {}, title), form);
  dialog.showModal();
}
