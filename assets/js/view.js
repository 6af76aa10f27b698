// @ts-check
// What this page is looking at. It belongs to the page alone, and goes to Python with every exchange.

const THEME_KEY = "hopplan-theme";
const VIEW_KEY = "hopplan-view";
const FORGOTTEN_ON_RELOAD = ["theme", "tool", "dialog", "menu"];
/** @type {((changes: Partial<typeof view>) => void)[]} */
const listeners = [];

export const view = {
  theme: localStorage.getItem(THEME_KEY) ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"),
  tool: "select",
  /** @type {string[]} */ selection: [],
  /** @type {string[] | null} */ link: null,
  /** @type {number[] | null} */ street: null,
  /** @type {string | null} */ risk: null,
  /** @type {string[]} */ hidden: [],
  /** @type {string[]} */ locked: [],
  /** @type {string | null} */ tiles: null,
  tile_credit: "",
  /** @type {object | null} */ menu: null,
  /** @type {number[] | null} */ window: null,
  shows_rules: false,
  /** @type {string | null} */ tab: null,
  table: "nodes",
  /** @type {string | null} */ dialog: null,
  /** @type {string[]} */ compared: [],
  is_swapped: false,
  /** @type {Record<string, string>} */ inputs: {},
};
Object.assign(view, JSON.parse(sessionStorage.getItem(VIEW_KEY) ?? "null"));
document.documentElement.dataset.theme = view.theme;

addEventListener("pagehide", () => {
  const kept = Object.entries(view).filter(([name]) => !FORGOTTEN_ON_RELOAD.includes(name));
  sessionStorage.setItem(VIEW_KEY, JSON.stringify(Object.fromEntries(kept)));
});

/** @param {Partial<typeof view>} changes */
export function setView(changes) {
  Object.assign(view, changes);
  for (const listener of [...listeners]) listener(changes);
}

/**
 * Calls `listener` with each change, until the returned function is called.
 * @param {(changes: Partial<typeof view>) => void} listener
 */
export function onView(listener) {
  listeners.push(listener);
  return () => void listeners.splice(listeners.indexOf(listener), 1);
}

/**
 * Selects these nodes, or one link, street or risk, and nothing else.
 * @param {string[]} selection
 * @param {string[] | null} link
 * @param {{street?: number[] | null, risk?: string | null}} other
 */
export function select(selection, link = null, { street = null, risk = null } = {}) {
  setView({ selection, link, street, risk });
}

export function toggleTheme() {
  const theme = view.theme === "dark" ? "light" : "dark";
  localStorage.setItem(THEME_KEY, theme);
  document.documentElement.dataset.theme = theme;
  setView({ theme });
}
