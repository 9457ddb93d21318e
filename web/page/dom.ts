// Finds and makes elements. Whatever came from a field or a link is only ever set as text.

import type { Ends } from "./protocol.js";

export type Content = (string | Node)[];

export function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${kind.name} with the id ${id}`);
  }
  return found;
}

export function part(id: string): HTMLElement {
  return element(id, HTMLElement);
}

export function field(name: string): HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement {
  return part(name) as HTMLInputElement;
}

export function made(tag: string, ...children: Content): HTMLElement {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

export function button(label: Content, press: () => void): HTMLElement {
  const node = made("button", ...label);
  node.setAttribute("type", "button");
  node.addEventListener("click", press);
  return node;
}

/** Prose in which backticks mark code. */
export function prose(text: string): Content {
  return text.split("`").map((piece, place) => (place % 2 === 1 ? made("code", piece) : piece));
}

export function integers([first, last]: Ends): string {
  if (first === null) {
    return last === null ? "every integer" : `every integer up to ${last}`;
  }
  return last === null ? `every integer from ${first} on` : `every integer from ${first} to ${last}`;
}
