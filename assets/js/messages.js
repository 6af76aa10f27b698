// Passing messages, and the warning that the server has gone away.
import { on } from "./exchange.js";

const SHOWN_MS = 6000;
const CONNECTION = {
  good: "",
  slow: "Waiting for the planner's server…",
  lost: "The planner's server is not answering. Your edits wait in this page, and go through when it is back.",
};
let timer = null;

/** An empty text hides the message. One that is lasting stays until it is dismissed or replaced. */
export function say(text, { isLasting = false } = {}) {
  const toast = document.getElementById("toast");
  toast.querySelector("span").textContent = text;
  toast.togglePopover(false); // Shown anew, it comes above a dialog that has opened since.
  toast.togglePopover(Boolean(text));
  clearTimeout(timer);
  if (!isLasting) timer = setTimeout(() => toast.togglePopover(false), SHOWN_MS + 30 * text.length);
}

export function startMessages() {
  Object.assign(document.getElementById("toast"), { popover: "manual", hidden: false });
  document.querySelector("#toast button").addEventListener("click", () => say(""));
  on("reply", ({ message }) => message && say(message.text, { isLasting: message.is_lasting }));
  on("connection", (state) => {
    if (document.body.dataset.connection === state) return;
    document.body.dataset.connection = state;
    Object.assign(document.getElementById("connection"), { textContent: CONNECTION[state], hidden: state === "good" });
  });
}
