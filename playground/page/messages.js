// Statuses, notes and problems as elements. Only `explanation` takes HTML, and only the report's own.

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const explanation = (html) => element("div", { className: "explanation", innerHTML: html });

// What the workbench says starts in lower case, as rustc's messages do.
export const sentence = (text) => text.replace(/^\p{Ll}/u, (first) => first.toUpperCase());

export function note(text) {
  const parts = sentence(text).split(/`([^`\n]+)`/);
  return element("p", { className: "note" }, ...parts.map((part, index) => (index % 2 ? element("code", {}, part) : part)));
}

export const caution = (html) => element("article", { className: "warning" }, explanation(html));

export function problem({ place, isError, html }, editor) {
  const position = editor.position(place.from);
  const link = element("button", { className: "position", onclick: () => editor.select(place) }, position);
  link.ariaLabel = `Go to ${position}`;
  return element("article", { className: isError ? "conflict" : "warning" }, link, explanation(html));
}

// `tone` is "good", "warning", "bad" or "unknown".
export function setStatus(status, tone, text) {
  status.dataset.tone = tone;
  // A screen reader repeats a status whenever it is written.
  if (status.textContent !== text) status.textContent = text;
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
