import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // The pages join these files into one script, so each names what it takes and gives in a comment.
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
];
