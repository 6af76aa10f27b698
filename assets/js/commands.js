// Every control holds a command. A few are the page's own business; all others go to Python.
import { answered, send } from "./exchange.js";
import { setView, toggleTheme, view } from "./view.js";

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
    control?.focus();
    control?.select?.();
    control?.scrollIntoView({ block: "nearest" });
  },
  open_menu: ({ label }) => document.querySelector(`.menu > [aria-label="${label}"][aria-expanded=false]`)?.click(),
};

/** Adds commands that the page carries out by itself: for each name, a function that takes the command. */
export function defineCommands(commands) {
  Object.assign(LOCAL, commands);
}

/** Runs a command, or a list of them in order. */
export function run(command) {
  if (Array.isArray(command)) return command.forEach(run);
  if (Object.hasOwn(LOCAL, command.do)) return LOCAL[command.do](command);
  return send(command);
}

export function listenForCommands() {
  // In the capture phase, as a menu removes its items while the click bubbles.
  document.addEventListener(
    "click",
    ({ target }) => {
      const control = target.closest("[data-command], label");
      if (control?.dataset.command && !control.disabled) run(JSON.parse(control.dataset.command));
    },
    true,
  );
  document.addEventListener("keydown", (event) => {
    if (["Enter", " "].includes(event.key) && event.target.matches("tr[data-command]")) {
      event.preventDefault();
      event.target.click();
    }
  });
}
