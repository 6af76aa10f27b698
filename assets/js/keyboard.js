// Shortcuts. Python's help sheet lists them, and hands them over on the page's outermost element.
import { run } from "./commands.js";

export function isTyping({ target }) {
  return Boolean(target.closest?.("input:not([type=checkbox]), select, textarea"));
}

function chord(event) {
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  const isShifted = event.shiftKey && /^[A-Z]/.test(key);
  return `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${isShifted ? "Shift+" : ""}${key}`;
}

/** Fields and grids keep the keys that mean something in them. */
function isTakenByTarget(event, keys) {
  if (["Ctrl+Enter", "Ctrl+.", "Ctrl+S", "Ctrl+O"].includes(keys)) return false;
  const isHistory = ["Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y"].includes(keys);
  if (isTyping(event)) return !(isHistory && event.target.matches("select, [data-clean]"));
  return Boolean(event.target.closest?.(".ag-root-wrapper")) && !/^(Ctrl\+.*|Delete|Backspace)$/.test(keys);
}

export function listenForKeys() {
  const shortcuts = JSON.parse(document.getElementById("planner").dataset.shortcuts);
  addEventListener("keydown", (event) => {
    if (!event.key || event.defaultPrevented || event.altKey || document.querySelector("dialog[open]")) return;
    const keys = chord(event);
    if (!Object.hasOwn(shortcuts, keys) || isTakenByTarget(event, keys)) return;
    event.preventDefault();
    if (isTyping(event)) event.target.blur();
    run(shortcuts[keys]);
  });
}
