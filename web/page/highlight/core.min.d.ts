// What the page uses of highlight.js. The build copies the library's files to this folder of `dist`.

export type Language = (highlighter: unknown) => unknown;

declare const highlighter: {
  registerLanguage(name: string, language: Language): void;
  highlight(code: string, options: { language: string }): { value: string };
};
export default highlighter;
