import js from "@eslint/js";
import globals from "globals";

const fromDash = { React: "readonly", ReactDOM: "readonly", dash_clientside: "readonly", dash_component_api: "readonly" };

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...fromDash } },
    rules: { eqeqeq: ["error", "smart"], "prefer-const": "error" },
  },
];
