// @ts-check
// The right-click menu. It opens at a point, stays within the window, and is usable from the keyboard alone.
import { setView } from "../view.js";

const { createElement: element, useLayoutEffect, useRef, useState } = React;
const EDGE_PX = 8;

/** @param {{x: number, y: number, children: any}} props */
export function PopupMenu({ x, y, children }) {
  const [isOpen, setOpen] = useState(true);
  const panel = useRef(null);

  useLayoutEffect(() => {
    const { offsetWidth, offsetHeight, style } = panel.current;
    style.left = `${Math.max(EDGE_PX, Math.min(x, innerWidth - offsetWidth - EDGE_PX))}px`;
    style.top = `${Math.max(EDGE_PX, Math.min(y, innerHeight - offsetHeight - EDGE_PX))}px`;
    panel.current.focus();
  }, [x, y]);

  /** @param {Event} event */
  function close(event) {
    event.preventDefault();
    if (panel.current.contains(document.activeElement) || document.activeElement === document.body) {
      document.getElementById("surface")?.focus();
    }
    setOpen(false);
    setView({ menu: null });
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    event.stopPropagation(); // The page's shortcuts wait while it is open.
    if (event.key === "Escape" || event.key === "Tab") return close(event);
    const items = [...panel.current.querySelectorAll("button")];
    const current = items.indexOf(event.target);
    const next = { ArrowDown: current + 1, ArrowUp: Math.max(current, 0) - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    items.at(next % items.length).focus();
  }

  if (!isOpen) return null;
  const onContextMenu = (/** @type {Event} */ event) => event.preventDefault();
  const props = { ref: panel, className: "menu-panel popup", role: "menu", "aria-label": "Actions", tabIndex: -1 };
  return element(
    "div",
    { onContextMenu },
    element("div", { className: "menu-shield", onPointerDown: close }),
    element("div", { ...props, onKeyDown, onClick: close }, children),
  );
}
