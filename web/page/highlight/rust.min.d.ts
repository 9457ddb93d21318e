import type { Language } from "./core.min.js";

declare const language: Language;
export default language;
