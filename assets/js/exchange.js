// @ts-check
// The conversation with Python. Commands are numbered and sent again until Python acknowledges them, so
// none is lost to a fast hand or to a server that went away. Each reply holds only what changed.
import { onView, setView, view } from "./view.js";

/**
 * @typedef {{do: string} & Record<string, any>} Command
 * @typedef {{number: number, seen: string | null, command: Command, selection: object | null}} NumberedCommand
 * @typedef {Record<string, {number: number, value: unknown}>} Suggestions
 * @typedef {{serial: string, stamp: string, applied: number, stored: number, busy: boolean, title: string,
 *   message: {text: string, is_lasting: boolean} | null, view: Suggestions, props: [string, string, unknown][],
 *   rows: Record<string, import("./rows.js").Patch>}} Reply planner/views/exchange.py makes it
 * @typedef {{reply: Reply, pending: void, connection: "good" | "slow" | "lost"}} Events
 */

const POLL_MS = { quick: 100, slow: 700 };
const PATIENCE_MS = 4000;
const TIMEOUT_MS = 120_000;
const UNSENT_KEY = "hopplan-unsent";

// Commands outlive a reload. The entry is taken out again so that a duplicated tab gets an id of its own.
const unsent = JSON.parse(sessionStorage.getItem(UNSENT_KEY) ?? "null");
sessionStorage.removeItem(UNSENT_KEY);

export const pageId = unsent?.pageId ?? crypto.getRandomValues(new Uint32Array(3)).join("-");
/** @type {NumberedCommand[]} */
let unstored = unsent?.unstored ?? [];

/** @type {{[Name in keyof Events]: ((value: Events[Name]) => void)[]}} */
const listeners = { reply: [], pending: [], connection: [] };
/** @type {((value?: unknown) => void)[]} */
const waiting = [];
/** @type {Record<string, number>} For each part of the view, the last command before the user changed it. */
let chosenAt = {};
let lastNumber = unstored.at(-1)?.number ?? 0;
/** @type {{serial: string | null, stamp: string | null, applied: number}} */
let last = { serial: null, stamp: null, applied: 0 };
let followed = {}; // The last suggestions. Python drew its reply for them, so it need not hear of them.
let isInFlight = false;
let isDue = false;
let pause = POLL_MS.quick;
let timer = 0;

/** @template {keyof Events} Name @param {Name} event @param {(value: Events[Name]) => void} listener */
export function on(event, listener) {
  listeners[event].push(listener);
}

/** @template {keyof Events} Name @param {Name} event @param {Events[Name]} value */
function emit(event, value) {
  for (const listener of listeners[event]) listener(value);
}

/** The commands whose effect is not on the screen yet. */
export function pending() {
  return unstored.filter(({ number }) => number > last.applied).map(({ command }) => command);
}

/**
 * Queues a command. In its `ids` and `link`, "selection" stands for what is selected once those before it have run.
 * @param {Command} command
 */
export function send(command) {
  const selection =
    command.ids === "selection" ? { ids: view.selection, link: view.link, at: chosenAt.selection ?? 0 } : null;
  unstored.push({ number: ++lastNumber, seen: last.stamp, command, selection });
  emit("pending", undefined);
  exchangeSoon();
}

/** Resolves once the screen shows Python's answer to every command, and every change of the view, so far. */
export function settled() {
  return new Promise((resolve) => (document.body.dataset.settled === "true" ? resolve(null) : waiting.push(resolve)));
}

/** Like `settled`, and React has drawn the answer too. */
export async function answered() {
  await settled();
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

function exchangeSoon(delay = 0) {
  if (delay === 0) document.body.dataset.settled = "false";
  if (isInFlight) {
    isDue = true;
    return;
  }
  clearTimeout(timer);
  timer = setTimeout(exchange, delay);
}

/** @param {object} body @returns {Promise<Reply>} */
async function post(body) {
  const response = await fetch("api/exchange", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.json();
}

async function exchange() {
  isInFlight = true;
  isDue = false;
  const started = performance.now();
  const patience = setTimeout(() => emit("connection", "slow"), PATIENCE_MS);
  const reply = await post({ page: pageId, serial: last.serial, view, commands: unstored }).catch(() => null);
  clearTimeout(patience);
  // News tends to be followed by more, such as a result by its explanation.
  const isLively = reply && (reply.busy || reply.serial !== last.serial);
  pause = isLively ? POLL_MS.quick : Math.min(1.5 * pause, POLL_MS.slow);
  try {
    emit("connection", reply ? "good" : "lost");
    if (reply) receive(reply);
  } finally {
    isInFlight = false;
    document.body.dataset.settled = String(reply !== null && !isDue);
    if (reply && !isDue) for (const resolve of waiting.splice(0)) resolve();
    // Updates of a large network are slow, and must leave as much time again for the user's edits.
    exchangeSoon(reply && isDue ? 0 : Math.max(pause, Math.min(performance.now() - started, PATIENCE_MS)));
  }
}

/** @param {Reply} reply */
function receive(reply) {
  const hasNews = reply.applied !== last.applied;
  last = { serial: reply.serial, stamp: reply.stamp, applied: reply.applied };
  unstored = unstored.filter(({ number }) => number > reply.stored);
  emit("reply", reply);
  follow(reply.view);
  if (hasNews) emit("pending", undefined);
}

/**
 * Changes the view as commands suggest, such as to select a new node, unless the user has chosen since.
 * @param {Suggestions} suggestions
 */
function follow(suggestions) {
  const before = { ...chosenAt };
  const changes = Object.entries(suggestions).filter(([name, { number }]) => number > (chosenAt[name] ?? 0));
  followed = Object.fromEntries(changes.map(([name, { value }]) => [name, value]));
  if (changes.length) setView(followed);
  if (changes.length < Object.keys(suggestions).length) exchangeSoon();
  chosenAt = before;
}

export function startExchange() {
  onView((changes) => {
    for (const name of Object.keys(changes)) chosenAt[name] = lastNumber;
    if (changes !== followed) exchangeSoon();
  });
  document.addEventListener("visibilitychange", () => exchangeSoon());
  addEventListener("pagehide", () => {
    if (unstored.length) sessionStorage.setItem(UNSENT_KEY, JSON.stringify({ pageId, unstored }));
  });
  addEventListener("pageshow", () => sessionStorage.removeItem(UNSENT_KEY)); // Back from the history, it has them still.
  exchangeSoon();
}
