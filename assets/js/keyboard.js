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

export function listenForKeys() {
  const shortcuts = JSON.parse(document.getElementById("planner").dataset.shortcuts);
  addEventListener("keydown", (event) => {
    if (!event.key || event.defaultPrevented || event.altKey || document.querySelector("dialog[open]")) return;
    const keys = chord(event);
    const isInGrid = event.target.closest?.(".ag-root-wrapper") && !keys.startsWith("Ctrl+");
    const worksInFields = ["Ctrl+Enter", "Ctrl+S", "Ctrl+O"].includes(keys);
    if (!Object.hasOwn(shortcuts, keys) || isInGrid || (isTyping(event) && !worksInFields)) return;
    event.preventDefault();
    if (isTyping(event)) event.target.blur();
    run(shortcuts[keys]);
  });
}
