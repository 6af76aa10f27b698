import js from "@eslint/js";
import globals from "globals";

const names = ["React", "ReactDOM", "DashRenderer", "dash_ag_grid", "dash_clientside", "dash_component_api"];
const fromDash = Object.fromEntries(names.map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...fromDash } },
    rules: { eqeqeq: ["error", "smart"], "prefer-const": "error" },
  },
];
