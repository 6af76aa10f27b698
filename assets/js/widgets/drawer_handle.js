// @ts-check
// The drawer's top edge, which is dragged, or moved with the arrow keys, to resize it.
import { onView, view } from "../view.js";

const { createElement: element, useLayoutEffect, useState, useSyncExternalStore } = React;

const HEIGHT_KEY = "hopplan-drawer-height";
const PERCENT = { least: 15, usual: 30, most: 70, step: 5 }; // of the window's height

export function DrawerHandle() {
  const isOpen = useSyncExternalStore(onView, () => view.tab !== null);
  const [height, setHeight] = useState(() => Number(localStorage.getItem(HEIGHT_KEY)) || PERCENT.usual);
  useLayoutEffect(() => document.documentElement.style.setProperty("--drawer", `${height}dvh`), [height]);

  /** @param {number} percent */
  function resize(percent) {
    const kept = Math.min(Math.max(percent, PERCENT.least), PERCENT.most);
    localStorage.setItem(HEIGHT_KEY, String(kept));
    setHeight(kept);
  }

  /** @param {PointerEvent & {currentTarget: HTMLElement}} event */
  function onPointerMove({ currentTarget, pointerId, clientY }) {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const tabs = document.getElementById("drawer-bar")?.offsetHeight ?? 0;
    resize((100 * (innerHeight - clientY - tabs)) / innerHeight);
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    const by = { ArrowUp: PERCENT.step, ArrowDown: -PERCENT.step }[event.key];
    if (by) resize(height + by);
  }

  if (!isOpen) return null;
  return element("div", {
    id: "drawer-handle",
    role: "separator",
    tabIndex: 0,
    title: "Drag to resize the drawer",
    "aria-label": "Height of the drawer",
    "aria-valuenow": Math.round(height),
    "aria-valuemin": PERCENT.least,
    "aria-valuemax": PERCENT.most,
    onPointerDown: (/** @type {any} */ event) => event.currentTarget.setPointerCapture(event.pointerId),
    onDoubleClick: () => resize(PERCENT.usual),
    onPointerMove,
    onKeyDown,
  });
}
