// @ts-check
// A tool's button. It follows the view without asking Python, so it works while the server is away.
import { onView, setView, view } from "../view.js";
import { Icon } from "./icon.js";

const { createElement: element, useSyncExternalStore } = React;

/** @param {{name: string, label: string, hint: string}} props */
export function Tool({ name, label, hint }) {
  const isChosen = useSyncExternalStore(onView, () => view.tool === name);
  // Scatter is a way of placing clients, and stays out of the way until they are being placed.
  const isAway = useSyncExternalStore(onView, () => name === "scatter" && !["client", "scatter"].includes(view.tool));
  const props = { title: hint, "aria-pressed": isChosen, onClick: () => setView({ tool: name, compared: [] }) };
  return element("button", { ...props, hidden: isAway }, element(Icon, { name }), label);
}
