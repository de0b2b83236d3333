import js from "@eslint/js";
import { importX } from "eslint-plugin-import-x";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    files: ["pipeline/**/*.js"],
    plugins: { "import-x": importX },
    // Leaflet is loaded before the modules, as L.
    languageOptions: { globals: { ...globals.browser, L: "readonly" } },
    rules: {
      eqeqeq: "error",
      "prefer-const": "error",
      // A forgotten import of one of these would find the window's own property, and pass.
      "no-restricted-globals": ["error", "find", "name", "status", "event", "open", "close", "top", "length"],
      "import-x/named": "error",
      "import-x/no-cycle": "error",
      // The app serves the web map's modules under this name.
      "import-x/no-unresolved": ["error", { ignore: ["^\\.\\./web-map/"] }],
    },
  },
];
