// What each of the user's actions does. The form also works without this script.

import { NO_SERVER, ask, halt, hasAnswer, outdate, refuse } from "./answer.js";
import { currentQuery, fill, fillFromAddress, forgetReading, form } from "./form.js";
import { showFaults, showUndone, showWhatFollows, unfold } from "./form.js";

const TYPING_MILLISECONDS = 200;
const site = form.elements.site;
const fileInput = document.getElementById("weather");
const ticket = document.getElementById("ticket");
const answer = document.getElementById("answer");
const showButton = document.getElementById("show");

// A link from another site starts no work, and commits no coordinates, until the user agrees.
const starts = "starts" in form.dataset;
let committedSite = starts ? site.value : "";
let typingTimer;
let typedField = null; // keystrokes in one field make one step of the history
let upload = new AbortController();

function goTo(target) {
  unfold(target);
  target.focus();
  if (target === answer) answer.scrollIntoView(); // focus leaves alone what is partly in view
}

function remember(query, replaces) {
  if (location.search === `?${query}`) return;
  history[replaces ? "replaceState" : "pushState"]({ isCommitted: true }, "", `/?${query}`);
}

// What the user has yet to do before there is anything to ask.
function nextStep() {
  const source = form.elements.source.value;
  if (source === "file" && !ticket.value) return "Choose a weather file.";
  if (source !== "site") return null;
  if (!site.value) return "Paste your coordinates, and press Fetch.";
  return site.value === committedSite ? null : "Press Fetch to send these coordinates to PVGIS.";
}

// Coordinates reach neither the server nor the address until they are committed. A fetch that
// failed is repeated only if the user `fetches`, by committing them again or by loading the page.
function update({ replaces = false, fetches = false } = {}) {
  clearTimeout(typingTimer);
  showWhatFollows();
  showUndone("");
  showButton.hidden = true;
  const query = currentQuery({ site: committedSite });
  remember(query, replaces);
  if (nextStep()) {
    showFaults({});
    halt(nextStep(), "paused");
  } else {
    ask(fetches ? `${query}&answer=fetch` : query);
  }
}

function updateAfterTyping(field) {
  clearTimeout(typingTimer);
  outdate();
  typingTimer = setTimeout(() => {
    update({ replaces: typedField === field });
    typedField = field;
  }, TYPING_MILLISECONDS);
}

async function sendFile(file) {
  upload.abort();
  upload = new AbortController();
  const { signal } = upload;
  if (file.size > Number(fileInput.dataset.mostBytes)) {
    refuse({ weather: `<p>${fileInput.dataset.tooLarge}</p>` });
    return;
  }
  outdate("Uploading the file…");
  const body = new FormData();
  body.set("file", file);
  try {
    const headers = { Accept: "application/json" };
    const response = await fetch("/upload", { method: "POST", body, headers, signal });
    const reply = await response.json();
    if (reply.faults) {
      refuse(reply.faults);
      return;
    }
    if (ticket.value && ticket.value !== reply.ticket) forgetReading();
    fill({ weather: reply.ticket });
    update();
  } catch {
    if (!signal.aborted) halt(NO_SERVER);
  }
}

form.addEventListener("input", ({ target }) => {
  if (target === fileInput) return;
  if (target.type === "text" && target !== site) {
    updateAfterTyping(target);
  } else {
    typedField = null;
    update();
  }
});

form.addEventListener("undone", () => remember(currentQuery({ site: committedSite }), true));

form.addEventListener("focusin", () => (typedField = null));

fileInput.addEventListener("change", () => {
  if (fileInput.files.length) sendFile(fileInput.files[0]);
  fileInput.value = ""; // so that the same file can be chosen again
});

// Enter in another field must not send the coordinates.
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const isAsked = [showButton, document.getElementById("fetch")].includes(event.submitter);
  const fetches = isAsked || document.activeElement === site;
  if (fetches) committedSite = site.value;
  if (event.submitter === showButton) goTo(answer);
  update({ fetches });
});

// A link either changes fields, or leads to one.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-texts], a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.dataset.texts) {
    const blamed = link.closest(".field")?.querySelector("input, select");
    fill(JSON.parse(link.dataset.texts));
    goTo(blamed ?? answer);
    update();
    return;
  }
  goTo(document.getElementById(link.hash.slice(1)));
});

window.addEventListener("popstate", () => {
  fillFromAddress();
  if (starts || history.state?.isCommitted) committedSite = site.value;
  typedField = null;
  update({ replaces: true });
});

showWhatFollows();
if (hasAnswer()) {
  showButton.hidden = true;
} else if (starts) {
  update({ replaces: true, fetches: true });
}
