// @ts-check
// Every control holds a command. A few are the page's own business; all others go to Python.
import { find, targetOf } from "./dom.js";
import { answered, send } from "./exchange.js";
import { setView, toggleTheme, view } from "./view.js";

/** @typedef {import("./exchange.js").Command} Command */

/** @type {Record<string, (command: Command) => unknown>} */
const LOCAL = {
  show: ({ changes }) => setView(changes),
  remember: ({ name, value }) => setView({ inputs: { ...view.inputs, [name]: value } }),
  compare_run({ id, value }) {
    const others = view.compared.filter((other) => other !== id);
    setView({ compared: value ? [...others.slice(-1), id] : others, is_swapped: false });
  },
  toggle_theme: toggleTheme,
  async focus({ label }) {
    await answered();
    const control = document.querySelector(`:is(input, textarea, select, button)[aria-label="${CSS.escape(label)}"]`);
    if (!(control instanceof HTMLElement)) return;
    control.focus();
    if (control instanceof HTMLInputElement || control instanceof HTMLTextAreaElement) control.select();
    control.scrollIntoView({ block: "nearest" });
  },
  open_menu({ label }) {
    const opener = find(`.menu > [aria-label="${label}"]`);
    if (opener.ariaExpanded === "false") opener.click();
  },
};

/**
 * Adds commands that the page carries out by itself: for each name, a function that takes the command.
 * @param {Record<string, (command: any) => unknown>} commands
 */
export function defineCommands(commands) {
  Object.assign(LOCAL, commands);
}

/**
 * Runs a command, or a list of them in order.
 * @param {Command | Command[]} command
 * @returns {unknown}
 */
export function run(command) {
  if (Array.isArray(command)) return command.forEach(run);
  if (Object.hasOwn(LOCAL, command.do)) return LOCAL[command.do](command);
  return send(command);
}

export function listenForCommands() {
  // In the capture phase, as a menu removes its items while the click bubbles.
  document.addEventListener(
    "click",
    (event) => {
      const control = targetOf(event).closest("[data-command], label");
      const command = control?.getAttribute("data-command");
      if (command && !control?.matches(":disabled")) run(JSON.parse(command));
    },
    true,
  );
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    if (["Enter", " "].includes(event.key) && target instanceof HTMLTableRowElement && target.dataset.command) {
      event.preventDefault();
      target.click();
    }
  });
}
