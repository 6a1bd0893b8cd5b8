import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { importRules } from "./tooling/config/import-table.js";

export default defineConfig(
  { ignores: ["**/dist", "**/types", "**/.turbo", "docs/api"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["*/*/src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-console": "error",
    },
  },
  { files: ["apps/playground/**"], languageOptions: { globals: globals.browser } },
  importRules,
);
