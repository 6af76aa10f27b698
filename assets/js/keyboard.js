// @ts-check
// Shortcuts. Python's help sheet lists them, and hands them over on the page's outermost element.
import { defineCommands, run } from "./commands.js";
import { find, targetOf } from "./dom.js";
import { view } from "./view.js";

const REGIONS = ["#topbar", "#toolbox", "#stage", "#rules", "#sidebar", "#drawer"];
const FOCUSABLE = ":is(button, input, textarea, select, [tabindex]):not(:disabled, [tabindex='-1'])";

/** @param {Event} event */
export function isTyping(event) {
  return Boolean(targetOf(event).closest("input:not([type=checkbox]), select, textarea"));
}

/** @param {KeyboardEvent} event */
function chord(event) {
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  const isShifted = event.shiftKey && /^[A-Z]/.test(key);
  return `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${isShifted ? "Shift+" : ""}${key}`;
}

/**
 * Fields and grids keep the keys that mean something in them.
 * @param {KeyboardEvent} event
 * @param {string} keys
 */
function isTakenByTarget(event, keys) {
  if (["Ctrl+Enter", "Ctrl+.", "Ctrl+S", "Ctrl+O", "Ctrl+K", "F6"].includes(keys)) return false;
  const needsADraft = ["Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y", "Escape"].includes(keys);
  if (isTyping(event)) return !(needsADraft && targetOf(event).matches("select, [data-clean]"));
  return Boolean(targetOf(event).closest(".ag-root-wrapper")) && !/^(Ctrl\+.*|Delete|Backspace)$/.test(keys);
}

/** Moves the focus to the next part of the page, past a list of facilities that Tab would take long to cross. */
function focusNextRegion() {
  const current = REGIONS.findIndex((region) => document.activeElement?.closest(region));
  const following = [...REGIONS.slice(current + 1), ...REGIONS];
  const controls = following.map((region) => document.querySelector(`${region} ${FOCUSABLE}`));
  controls.find((control) => control instanceof HTMLElement)?.focus();
}

/** @param {KeyboardEvent} event */
function moveAmongTabs({ key, target }) {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
  if (!step || !(target instanceof HTMLButtonElement) || target.role !== "tab") return;
  const tabs = [...find("[role=tablist]").querySelectorAll("button")];
  tabs.at((tabs.indexOf(target) + step) % tabs.length)?.focus();
}

export function listenForKeys() {
  defineCommands({ next_region: focusNextRegion });
  addEventListener("keydown", moveAmongTabs);
  const shortcuts = JSON.parse(find("#planner").dataset.shortcuts ?? "{}");
  addEventListener("keydown", (event) => {
    if (!event.key || event.defaultPrevented || event.altKey || document.querySelector("dialog[open]")) return;
    if (view.dialog === "search") return;
    const keys = chord(event);
    if (!Object.hasOwn(shortcuts, keys) || isTakenByTarget(event, keys)) return;
    event.preventDefault();
    if (isTyping(event) && keys !== "F6" && event.target instanceof HTMLElement) event.target.blur();
    run(shortcuts[keys]);
  });
}
