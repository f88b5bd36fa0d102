// Asking the server for an answer, and showing it as it comes.

import { linkTo, showFaults, showUndone } from "./form.js";

const headline = document.getElementById("headline");
const details = document.getElementById("details");
const status = document.getElementById("status");
const glance = document.getElementById("glance"); // on a phone, where the answer is out of sight
const spoken = document.getElementById("spoken"); // for a screen reader

export const NO_SERVER = "The server does not answer. Start “slowfade serve” again, and try once more.";

let request = new AbortController();
let shownHeadline = "";

function setStale(part, isStale) {
  part.classList.toggle("stale", isStale);
  part.inert = isStale; // so that nothing is downloaded for other inputs than those shown
}

// `state` is busy, paused, halted or done.
function say(text, state) {
  status.textContent = text;
  status.className = state;
  const verdict = headline.querySelector(".verdict");
  glance.textContent = verdict && !headline.inert ? verdict.textContent.split(/,|\. /)[0] : text;
}

// Ends the request under way, which tells the server to drop its work.
export function outdate(text = "Working it out…") {
  request.abort();
  setStale(headline, true);
  setStale(details, true);
  say(text, "busy");
}

export function halt(text, state = "halted") {
  outdate();
  say(text, state);
  spoken.textContent = text;
}

export function refuse(faults) {
  showFaults(faults);
  const links = Object.keys(faults).filter(Boolean).map(linkTo);
  halt(links.length ? "There is no answer yet. Check:" : "There is no answer.");
  status.append(...links);
  const reasons = [...document.querySelectorAll(".fault > :first-child")].map((p) => p.textContent);
  spoken.textContent = [status.textContent, ...reasons].join(" ");
  glance.textContent = reasons[0];
}

function showHeadline(html) {
  if (!headline.inert && html === shownHeadline) return; // it comes again with the details
  shownHeadline = html;
  showFaults({});
  headline.innerHTML = html;
  setStale(headline, false);
  say(status.textContent, "busy");
  spoken.textContent = headline.textContent;
}

function show(news) {
  if (news.undone) showUndone(news.undone, news.texts);
  if (news.faults) refuse(news.faults);
  if (news.waiting) say(news.waiting, "busy");
  if (news.isLong) spoken.textContent = news.waiting;
  if (news.headline) showHeadline(news.headline);
  if (news.details) {
    details.innerHTML = news.details;
    setStale(details, false);
    say("", "done");
  }
}

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    yield* lines;
  }
}

export async function ask(query) {
  outdate();
  request = new AbortController();
  const { signal } = request;
  try {
    const response = await fetch(`/answer?${query}`, { signal });
    for await (const line of linesOf(response)) {
      if (signal.aborted) return;
      show(JSON.parse(line));
    }
  } catch (error) {
    if (!signal.aborted) console.error(error);
  }
  if (!signal.aborted && details.inert) halt(NO_SERVER);
}

export function hasAnswer() {
  return details.childElementCount > 0;
}

new IntersectionObserver(
  (entries) => (glance.hidden = entries.at(-1).isIntersecting),
  { rootMargin: "0px 0px -25% 0px" },
).observe(document.getElementById("answer"));
