// Inputs that show Python's value, and run their command with `value` added when the user changes it.
import { run } from "../commands.js";
import { settled } from "../exchange.js";
import { Icon } from "./icon.js";

const { createElement: element, useEffect, useRef, useState } = React;
const TYPING_PAUSE_MS = 600;

/** What the user entered stays on show until Python has answered it, so an update never interrupts typing. */
function useDraft(value, command) {
  const [draft, setDraft] = useState(null);
  const latest = useRef(null);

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

  const edit = (next) => hold({ value: next, command });
  return {
    shown: draft ? draft.value : value,
    isClean: draft === null,
    edit,
    commit,
    revert: () => hold(null),
    choose(next) {
      edit(next);
      commit();
    },
  };
}

function textProps(draft, label, placeholder) {
  return {
    type: "text",
    value: draft.shown,
    placeholder,
    autoComplete: "off",
    spellCheck: false,
    "aria-label": label,
    "data-clean": draft.isClean || undefined,
    onChange: (event) => draft.edit(event.target.value),
    onBlur: draft.commit,
    onKeyDown({ key }) {
      if (key === "Enter") draft.commit();
      if (key === "Escape") draft.revert();
    },
  };
}

function labelled(text, control) {
  if (text === "") return element("label", { className: "field unlabelled" }, control);
  return element("label", { className: "field" }, element("span", null, text), control);
}

export function Field({ label, text = label, value, placeholder, command }) {
  return labelled(text, element("input", textProps(useDraft(value, command), label, placeholder)));
}

/** A whole number from 1 up. */
export function Stepper({ label, text, hint, value, placeholder, command }) {
  const draft = useDraft(value, command);
  const input = textProps(draft, label, placeholder);
  const step = (by) => draft.choose(String(Math.max(1, (parseInt(draft.shown, 10) || 0) + by)));

  useEffect(() => {
    const timer = draft.shown === "" ? null : setTimeout(draft.commit, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft.shown]);

  function onKeyDown(event) {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!by) return input.onKeyDown(event);
    event.preventDefault();
    step(by);
  }

  const button = (name, icon, by) =>
    element(
      "button",
      {
        tabIndex: -1,
        "aria-label": `${name} ${text}`,
        disabled: Number(draft.shown) + by < 1,
        onClick: () => step(by),
      },
      element(Icon, { name: icon }),
    );
  return element(
    "div",
    { className: "stepper", title: hint },
    element("span", { "aria-hidden": true }, text),
    button("Decrease", "minus", -1),
    element("input", { ...input, role: "spinbutton", inputMode: "numeric", "aria-valuemin": 1, onKeyDown }),
    button("Increase", "plus", 1),
  );
}

/** `options` are pairs of a value and its text. */
export function Choice({ label, text = label, value, options, command }) {
  const draft = useDraft(value, command);
  const items = options.map(([option, name]) => element("option", { key: option, value: option }, name));
  const onChange = (event) => draft.choose(event.target.value);
  return labelled(text, element("select", { value: draft.shown, "aria-label": label, onChange }, items));
}

export function Toggle({ label, text = label, hint, value, command }) {
  const draft = useDraft(value, command);
  const onChange = (event) => draft.choose(event.target.checked);
  const box = element("input", { type: "checkbox", checked: draft.shown, "aria-label": label, onChange });
  return element("label", { className: text ? "toggle" : "tick", title: hint }, box, text);
}
