// @ts-check
// The search behind Ctrl+K. It opens without asking Python, so no key is lost; Python finds the results.
import { run } from "../commands.js";
import { answered } from "../exchange.js";
import { onView, setView, view } from "../view.js";
import { Icon } from "./icon.js";

const { createElement: element, useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } = React;

/** @typedef {{label: string, detail: string, command: any}} Result */

/** @param {{results: Result[]}} props */
export function Search({ results }) {
  const isOpen = useSyncExternalStore(onView, () => view.dialog === "search");
  return isOpen ? element(OpenSearch, { results }) : null;
}

/** @param {{results: Result[]}} props */
function OpenSearch({ results }) {
  const [position, setPosition] = useState(0);
  const dialog = useRef(null);
  const latest = useRef(results);
  latest.current = results;

  useLayoutEffect(() => dialog.current.showModal(), []);
  useEffect(() => {
    dialog.current.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  }, [position]);

  function close() {
    dialog.current?.close(); // This gives the focus back.
    setView({ dialog: null, inputs: { ...view.inputs, search: "" } });
  }

  /** @param {Result | undefined} result */
  function choose(result) {
    if (!result || !dialog.current?.open) return;
    close();
    if (document.activeElement === document.body) document.getElementById("surface")?.focus();
    run(result.command);
  }

  /** @param {KeyboardEvent} event */
  async function onKeyDown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || (!step && event.key !== "Enter")) return;
    event.preventDefault();
    if (step) return setPosition((position + step + results.length) % results.length || 0);
    await answered(); // A quick hand presses Enter before the results of its last letters have come.
    choose(latest.current[position]);
  }

  const input = element("input", {
    type: "text",
    role: "combobox",
    placeholder: "Find a node, a link or a command",
    autoComplete: "off",
    spellCheck: false,
    "aria-label": "Find a node or a command",
    "aria-expanded": results.length > 0,
    "aria-controls": "search-results",
    "aria-activedescendant": results[position] ? `search-result-${position}` : undefined,
    onKeyDown,
    onChange(/** @type {{target: HTMLInputElement}} */ { target }) {
      setPosition(0);
      setView({ inputs: { ...view.inputs, search: target.value } });
    },
  });
  const options = results.map((result, index) =>
    element(
      "li",
      {
        key: index,
        id: `search-result-${index}`,
        role: "option",
        "aria-selected": index === position,
        onPointerMove: () => setPosition(index),
        onClick: () => choose(result),
      },
      element("span", { className: "clipped grow" }, result.label),
      element("span", { className: "clipped muted" }, result.detail),
    ),
  );
  const isFruitless = !results.length && view.inputs.search;
  const onClick = (/** @type {Event} */ { target }) => target === dialog.current && close();
  return element(
    "dialog",
    { ref: dialog, className: "search", "aria-label": "Search", onCancel: close, onClick },
    element("div", { className: "row" }, element(Icon, { name: "search" }), input),
    element("ul", { id: "search-results", role: "listbox", "aria-label": "Results", hidden: !results.length }, options),
    isFruitless && element("p", { className: "muted", role: "status" }, "Nothing has that name."),
  );
}
