// What this page is looking at. It belongs to the page alone, and goes to Python with every exchange.

const THEME_KEY = "hopplan-theme";
const listeners = [];

export const view = {
  theme: localStorage.getItem(THEME_KEY) ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"),
  tool: "select",
  selection: [],
  link: null,
  tab: null,
  table: "nodes",
  dialog: null,
  compared: [],
  is_swapped: false,
  inputs: {},
};
document.documentElement.dataset.theme = view.theme;

export function setView(changes) {
  Object.assign(view, changes);
  for (const listener of [...listeners]) listener(changes);
}

/** Calls `listener` with each change, until the returned function is called. */
export function onView(listener) {
  listeners.push(listener);
  return () => void listeners.splice(listeners.indexOf(listener), 1);
}

export function select(selection, link = null) {
  setView({ selection, link });
}

export function toggleTheme() {
  const theme = view.theme === "dark" ? "light" : "dark";
  localStorage.setItem(THEME_KEY, theme);
  document.documentElement.dataset.theme = theme;
  setView({ theme });
}
