// A tool's button. It follows the view without asking Python, so it works while the server is away.
import { onView, setView, view } from "../view.js";
import { Icon } from "./icon.js";

const { createElement: element, useSyncExternalStore } = React;

export function Tool({ name, label, hint }) {
  const isChosen = useSyncExternalStore(onView, () => view.tool === name);
  const props = { title: hint, "aria-pressed": isChosen, onClick: () => setView({ tool: name, compared: [] }) };
  return element("button", props, element(Icon, { name }), label);
}
