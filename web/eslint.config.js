import javascript from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  { ignores: ["dist", "target"] },
  javascript.configs.recommended,
  ...typescript.configs.strictTypeChecked.map((config) => ({ ...config, files: ["page/**/*.ts"] })),
  { files: ["page/**/*.ts"], languageOptions: { parserOptions: { projectService: true } } },
  { files: ["test/*.js"], rules: { "no-undef": "off" } },
];
