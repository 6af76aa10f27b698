// @ts-check
// Inputs that show Python's value, and run their command with `value` added when the user changes it.
import { run } from "../commands.js";
import { settled } from "../exchange.js";
import { Icon } from "./icon.js";

/**
 * @typedef {import("../exchange.js").Command} Command
 * @typedef {{label: string, text?: string, hint?: string, command: Command}} InputProps
 */

const { createElement: element, useEffect, useId, useRef, useState } = React;
const TYPING_PAUSE_MS = 600;

/**
 * What the user entered stays on show until Python has answered it, so an update never interrupts typing.
 * @param {unknown} value
 * @param {Command} command
 */
function useDraft(value, command) {
  const [draft, setDraft] = useState(null);
  const latest = useRef(null);

  /** @param {{value: unknown, command: Command} | null} next */
  function hold(next) {
    latest.current = next;
    setDraft(next);
  }

  async function commit() {
    const entry = latest.current;
    if (entry === null || entry.isSent) return;
    entry.isSent = true;
    run({ ...entry.command, value: entry.value });
    await settled();
    if (latest.current === entry) hold(null);
  }

  const edit = (/** @type {unknown} */ next) => hold({ value: next, command });
  return {
    shown: draft ? draft.value : value,
    isClean: draft === null,
    edit,
    commit,
    revert: () => hold(null),
    choose(/** @type {unknown} */ next) {
      edit(next);
      commit();
    },
  };
}

/** @param {ReturnType<typeof useDraft>} draft @param {string} label @param {string} [placeholder] */
function textProps(draft, label, placeholder) {
  return {
    type: "text",
    value: draft.shown,
    placeholder,
    autoComplete: "off",
    spellCheck: false,
    "aria-label": label,
    "data-clean": draft.isClean || undefined,
    onChange: (/** @type {any} */ event) => draft.edit(event.target.value),
    onBlur: draft.commit,
    onKeyDown(/** @type {any} */ event) {
      if (event.key === "Escape" && !draft.isClean) {
        event.preventDefault(); // Only the next Escape leaves the field.
        draft.revert();
      }
      if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing) return;
      // Enter ends a note too, and Shift+Enter starts a new line in it. Ctrl+Enter must go on to solve.
      if (event.target.tagName === "TEXTAREA" && !event.ctrlKey && !event.metaKey) event.preventDefault();
      draft.commit();
    },
  };
}

/** @param {string} text @param {unknown} control @param {string} [hint] */
function labelled(text, control, hint) {
  if (text === "") return element("label", { className: "field unlabelled", title: hint }, control);
  return element("label", { className: "field", title: hint }, element("span", null, text), control);
}

/** @param {InputProps & {value: string, placeholder?: string, unit?: string, is_long?: boolean}} props */
export function Field({ label, text = label, value, placeholder, unit, hint, is_long: isLong, command }) {
  const props = textProps(useDraft(value, command), label, placeholder);
  const input = isLong ? element("textarea", { ...props, type: undefined, rows: 1 }) : element("input", props);
  const suffix = unit ? element("span", { className: "unit" }, unit) : null;
  const style = { "--unit": `${unit ? unit.length + 1.5 : 0}ch` };
  return labelled(text, element("span", { className: "with-unit", style }, input, suffix), hint);
}

/**
 * A whole number from 1 up. With a `most`, it may be left empty for no limit, and steps down from there to `most`.
 * @param {InputProps & {name: string, letter: string, value: string, most?: number, children: unknown}} props
 */
export function Stepper({ label, name, letter, value, most, command, children }) {
  const draft = useDraft(value, command);
  const input = textProps(draft, label, most ? "∞" : "");
  const cardId = useId();
  const number = parseInt(draft.shown, 10);
  const isUnlimited = Boolean(most) && Number.isNaN(number);
  const canStep = (/** @type {number} */ by) => (isUnlimited ? by < 0 : (number || 0) + by >= 1);
  const step = (/** @type {number} */ by) => canStep(by) && draft.choose(String(isUnlimited ? most : (number || 0) + by));

  useEffect(() => {
    const timer = draft.shown === "" ? 0 : setTimeout(draft.commit, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft.shown]);

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!by) return input.onKeyDown(event);
    event.preventDefault();
    step(by);
  }

  /** @type {(verb: string, icon: string, by: number) => any} */
  const button = (verb, icon, by) =>
    element(
      "button",
      { tabIndex: -1, "aria-label": `${verb} ${letter}`, disabled: !canStep(by), onClick: () => step(by) },
      element(Icon, { name: icon }),
    );
  const spoken = { "aria-valuemin": 1, "aria-valuenow": number || undefined, "aria-describedby": cardId };
  return element(
    "div",
    { className: "stepper" },
    element("span", { "aria-hidden": true }, element("small", null, name), letter),
    button("Decrease", "minus", -1),
    element("input", { ...input, ...spoken, role: "spinbutton", inputMode: "numeric", onKeyDown }),
    button("Increase", "plus", 1),
    element("div", { id: cardId, role: "tooltip", className: "card" }, children),
  );
}

/**
 * `options` are pairs of a value and its text.
 * @param {InputProps & {value: string, options: string[][]}} props
 */
export function Choice({ label, text = label, value, options, hint, command }) {
  const draft = useDraft(value, command);
  const items = options.map(([option, name]) => element("option", { key: option, value: option }, name));
  const onChange = (/** @type {any} */ event) => draft.choose(event.target.value);
  return labelled(text, element("select", { value: draft.shown, "aria-label": label, onChange }, items), hint);
}

/** @param {InputProps & {value: boolean}} props */
export function Toggle({ label, text = label, hint, value, command }) {
  const draft = useDraft(value, command);
  const onChange = (/** @type {any} */ event) => draft.choose(event.target.checked);
  const box = element("input", { type: "checkbox", checked: draft.shown, "aria-label": label, onChange });
  return element("label", { className: text ? "toggle" : "tick", title: hint }, box, text);
}
