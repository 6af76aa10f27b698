// @ts-check
// Passing messages, and the warning that the server has gone away.
import { find } from "./dom.js";
import { on } from "./exchange.js";

const SHOWN_MS = 6000;
const LEAST_SHOWN_MS = 2000;
const CONNECTION = {
  good: "",
  slow: "Waiting for the planner's server…",
  lost: "The planner's server is not answering. Your edits wait in this page, and go through when it is back.",
};
let timer = 0;
let shownAt = 0;
let last = { applied: 0, network: "" };

/**
 * An empty text hides the message. One that is lasting stays until it is dismissed, or a later command succeeds.
 * @param {string} text
 */
export function say(text, { isLasting = false, isGood = false } = {}) {
  const toast = find("#toast");
  find("#toast span").textContent = text;
  toast.classList.toggle("good", isGood);
  toast.togglePopover(false); // Shown anew, it comes above a dialog that has opened since.
  toast.togglePopover(Boolean(text));
  shownAt = performance.now();
  clearTimeout(timer);
  if (text && !isLasting) hideAfter(SHOWN_MS + 30 * text.length);
}

/** @param {number} milliseconds */
function hideAfter(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(() => find("#toast").togglePopover(false), milliseconds);
}

/**
 * A message is about the command before it, so it goes once the user has moved on and has had time to read it.
 * @param {import("./exchange.js").Reply} reply
 */
function followReply({ message, applied, stamp }) {
  const network = stamp.split("@")[0];
  if (message) say(message.text, { isLasting: message.is_lasting });
  else if (last.network && network !== last.network) say("");
  else if (applied !== last.applied) hideAfter(shownAt + LEAST_SHOWN_MS - performance.now());
  last = { applied, network };
}

export function startMessages() {
  Object.assign(find("#toast"), { popover: "manual", hidden: false });
  find("#toast button").addEventListener("click", () => say(""));
  on("reply", followReply);
  on("connection", (state) => {
    if (document.body.dataset.connection === state) return;
    document.body.dataset.connection = state;
    Object.assign(find("#connection"), { textContent: CONNECTION[state], hidden: state === "good" });
  });
}
