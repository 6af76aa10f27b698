// @ts-check
// Menus and dialogs, both usable from the keyboard alone.
import { run } from "../commands.js";
import { Icon } from "./icon.js";

const { createElement: element, useEffect, useRef, useState } = React;

/** @param {{label: string, text?: string, icon?: string, className?: string, children: unknown}} props */
export function Menu({ label, text, icon, className = "", children }) {
  const [isOpen, setOpen] = useState(false);
  const opener = useRef();

  function close() {
    opener.current.focus();
    setOpen(false);
  }

  /** @param {KeyboardEvent & {target: HTMLElement, currentTarget: HTMLElement}} event */
  function onKeyDown(event) {
    if (!isOpen) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") {
      close();
    } else if (step && event.target.tagName === "BUTTON") {
      /** @type {any[]} */
      const items = [...event.currentTarget.querySelectorAll("button:enabled, input, select")];
      items.at((items.indexOf(event.target) + step) % items.length).focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {{currentTarget: Node, relatedTarget: Node | null}} event */
  function onBlur({ currentTarget, relatedTarget }) {
    if (relatedTarget && !currentTarget.contains(relatedTarget)) setOpen(false);
  }

  const button = element(
    "button",
    {
      ref: opener,
      title: icon ? label : undefined,
      className: icon ? "icon-only" : undefined,
      "aria-label": label,
      "aria-haspopup": true,
      "aria-expanded": isOpen,
      onClick: () => setOpen(!isOpen),
    },
    icon ? null : element("span", { className: "clipped" }, text ?? label),
    element(Icon, { name: icon ?? "down" }),
  );
  // The shield takes the click that closes the menu, which would otherwise place a node.
  const shield = element("div", { className: "menu-shield", onClick: close });
  const onClick = (/** @type {any} */ event) => event.target.closest("button") && close();
  const panel = element("div", { className: "menu-panel", onClick }, children);
  return element(
    "div",
    { className: `menu ${className}`, onKeyDown, onBlur },
    button,
    isOpen && shield,
    isOpen && panel,
  );
}

/** @param {{label: string, dismiss: import("../exchange.js").Command, className: string, children: unknown}} props */
export function Dialog({ label, dismiss, className, children }) {
  const dialog = useRef();
  useEffect(() => {
    const previous = /** @type {HTMLElement | null} */ (document.activeElement);
    dialog.current.showModal();
    (dialog.current.querySelector(".body > * > .field input") ?? dialog.current).focus();
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.select();
    return () => previous?.focus();
  }, []);

  /** @param {Event} event */
  function onCancel(event) {
    event.preventDefault();
    run(dismiss);
  }

  /** @param {KeyboardEvent & {target: HTMLElement, currentTarget: HTMLElement}} event */
  function onKeyDown({ key, target }) {
    const isOnlyField = target.tagName === "INPUT" && dialog.current.querySelectorAll("input, select").length === 1;
    if (key === "Enter" && isOnlyField) dialog.current.querySelector("footer .primary")?.click();
  }

  const header = element(
    "header",
    null,
    element("h2", { className: "clipped" }, label),
    element(
      "button",
      { className: "icon-only", "aria-label": "Close", onClick: onCancel },
      element(Icon, { name: "close" }),
    ),
  );
  return element(
    "dialog",
    { ref: dialog, className, tabIndex: -1, "aria-label": label, onCancel, onKeyDown },
    header,
    children,
  );
}
