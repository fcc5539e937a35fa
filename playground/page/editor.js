// A CodeMirror editor that shows the tokens and the problems which the analysis finds.

import { defaultKeymap, history, historyKeymap, isolateHistory, undo } from "@codemirror/commands";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { explanation } from "./messages.js";

const setTokens = StateEffect.define();

// Until the next analysis, the colours move along with the edits.
const tokenColours = StateField.define({
  create: () => Decoration.none,
  update: (colours, { effects, changes }) =>
    effects.find((effect) => effect.is(setTokens))?.value ?? colours.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  #view;
  #extensions;

  // Tab is left to the browser, so that the keyboard can leave the editor.
  constructor({ parent, label, hint, extensions = [], onChange }) {
    this.#extensions = [
      lineNumbers(),
      lintGutter(),
      highlightSpecialChars(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      placeholder(hint),
      tokenColours,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
      extensions,
    ];
    this.#view = new EditorView({ parent });
    // Messages take their room from the editor, and must not cover the line that is being typed.
    new ResizeObserver(() => {
      if (this.#view.hasFocus) this.#view.dispatch({ scrollIntoView: true });
    }).observe(parent);
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  // Starts afresh, with nothing to undo.
  load(doc) {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
  }

  // One step that can be undone. It leaves the common start and end alone, so the view stays where it is.
  replace(text) {
    const old = this.text;
    let start = 0;
    while (start < old.length && old[start] === text[start]) start++;
    let kept = 0;
    const most = Math.min(old.length, text.length) - start;
    while (kept < most && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    this.#view.dispatch({
      changes: { from: start, to: old.length - kept, insert: text.slice(start, text.length - kept) },
      effects: EditorView.scrollIntoView(start),
      annotations: isolateHistory.of("full"),
    });
  }

  undo() {
    undo(this.#view);
  }

  mark(problems, tokens = []) {
    const diagnostics = problems.flatMap(({ place, isError, title, html, related }) => [
      { ...place, severity: isError ? "error" : "warning", message: title, renderMessage: () => explanation(html) },
      ...(related ? [{ ...related.place, severity: "hint", message: related.label }] : []),
    ]);
    const colours = tokens
      .filter(({ place }) => place.from < place.to)
      .map(({ place, name, colour }) =>
        Decoration.mark({ class: colour, attributes: { title: name } }).range(place.from, place.to),
      );
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics), {
      effects: setTokens.of(Decoration.set(colours)),
    });
  }

  // Such as "3:14".
  position(offset) {
    const line = this.#view.state.doc.lineAt(offset);
    return `${line.number}:${[...line.text.slice(0, offset - line.from)].length + 1}`;
  }

  // The text may have become shorter since the place was found.
  select({ from, to }) {
    const within = (offset) => Math.min(offset, this.#view.state.doc.length);
    this.#view.dispatch({ selection: { anchor: within(from), head: within(to) }, scrollIntoView: true });
    this.#view.focus();
  }
}
