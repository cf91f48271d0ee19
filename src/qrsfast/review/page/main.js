// Starts the page: the list of a batch, or the review of one result.

import { Refusal, get, resultName } from "./api.js";
import { setUpContext } from "./context.js";
import { setUpControls, showView } from "./controls.js";
import { byId, isFailureShown, showMessage } from "./dom.js";
import { catchUp, inTurn } from "./editing.js";
import { sentence } from "./format.js";
import { setUpGallery } from "./gallery.js";
import { setUpHistory } from "./history.js";
import { setUpIntervals } from "./intervals.js";
import { setUpMembers } from "./members.js";
import { setUpNotices } from "./notices.js";
import { setUpOverview } from "./overview.js";
import { setUpQueue } from "./queue.js";
import { showResults } from "./results.js";
import { setUpSigning } from "./signing.js";
import { store } from "./store.js";
import { setUpStrip } from "./strip-input.js";
import { setUpSummary } from "./summary.js";

async function tellOfChangesElsewhere() {
  if (await catchUp()) showMessage(["The result was changed in another tab or program. This is its present state."]);
}

function review(state) {
  store.state = state;
  document.title = `Holter review: ${state.info.name}`;
  byId("name").textContent = byId("name").title = state.info.name;
  byId("back").hidden = !resultName;
  showView();
  setUpControls();
  setUpNotices();
  setUpSummary();
  setUpHistory();
  setUpSigning();
  setUpOverview();
  setUpStrip();
  setUpContext();
  setUpGallery();
  setUpIntervals();
  setUpMembers();
  setUpQueue();
  document.addEventListener("visibilitychange", () => document.hidden || inTurn(tellOfChangesElsewhere));
}

async function start() {
  const listing = resultName ? null : await get("results");
  if (listing && !listing.single) showResults(listing);
  else review(await get("state"));
}

// A load in the background has failed. That must not hide the news that an edit was not made.
window.addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Refusal) event.preventDefault();
  if (!isFailureShown()) showMessage([sentence(event.reason.message)], { failure: true });
});
inTurn(start);
