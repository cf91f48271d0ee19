// What stands above the views: a withdrawn signature, edits that were set aside, and the question where the recording is.

import { post } from "./api.js";
import { byId, element } from "./dom.js";
import { inTurn } from "./editing.js";
import { sentence, signedText } from "./format.js";
import { store, update, watch } from "./store.js";

function show() {
  const { notices, recording, review } = store.state;
  const { withdrawn, withdrawn_because: cause } = review;
  const lost = withdrawn ? [`the signature ${signedText(withdrawn)} is withdrawn: the result was ${cause}`] : [];
  byId("notices").replaceChildren(...[...lost, ...notices].map((text) => element("p", { className: "notice" }, sentence(text))));
  byId("relocate").hidden = !recording.problem;
  byId("relocate-problem").textContent = recording.problem ?? "";
}

async function relocate(trust) {
  // A path that a file manager copies may come in quotes.
  const path = byId("relocate-path").value.trim().replace(/^"(.*)"$/, "$1");
  try {
    update({ state: await post("recording", { path, trust }) });
    document.activeElement.blur();
  } catch (error) {
    byId("relocate-problem").textContent = error.message;
    byId("relocate-trust").hidden = !error.doubt;
  }
}

export function setUpNotices() {
  byId("relocate").addEventListener("submit", (event) => {
    event.preventDefault();
    inTurn(() => relocate(event.submitter === byId("relocate-trust")));
  });
  byId("relocate-path").addEventListener("input", () => (byId("relocate-trust").hidden = true));
  watch(["state"], show);
  show();
}
