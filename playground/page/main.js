// The page: what is typed goes to the address and to the analysis, and the answers come back as marks and views.

import { EditorView } from "@codemirror/view";
import { Address, readAddress } from "./address.js";
import { Analyst } from "./analyst.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { caution, counted, element, note, problem, sentence, setStatus } from "./messages.js";
import { notation } from "./notation.js";
import { Tabs } from "./tabs.js";

// After a keystroke, the next one often comes this soon.
const TYPING_MILLISECONDS = 80;

const byId = (id) => document.getElementById(id);
const main = document.querySelector("main");

const grammar = new Editor({
  parent: byId("grammar-editor"),
  label: "Grammar",
  hint: "A grammar! block, or a grammar in textbook notation, EBNF or yacc's",
  extensions: notation,
  onChange: grammarChanged,
});
const text = new Editor({
  parent: byId("text-editor"),
  label: "Text",
  hint: "A text to parse",
  extensions: EditorView.lineWrapping,
  onChange: changed,
});
const tabs = new Tabs(byId("tabs"), byId("view"), changed);
const address = new Address(state, (fits) =>
  announce(fits ? "" : "The grammar and the text are too long for an address, so a link or a reload loses the last edits."),
);
const loading = Analyst.load();

// The start rule that the user has picked, or "".
let start = "";
// What to check about the fix that was the last edit to the grammar, or null if there was none.
let cautions = null;
// Whether the grammar's side shows the grammar as it is now.
let isGrammarShown = false;
// Aborted by each change, which makes all answers so far outdated.
let refreshing = new AbortController();

function state() {
  return { grammar: grammar.text, text: text.text, start, flags: byId("flags").value, tab: tabs.current };
}

function load(saved) {
  grammar.load(saved.grammar);
  text.load(saved.text);
  start = saved.start;
  byId("flags").value = saved.flags;
  tabs.current = saved.tab;
  forgetGrammar();
  refreshSoon();
}

function loadAddress() {
  announce("");
  try {
    load(readAddress() ?? EXAMPLES[0]);
  } catch {
    load(EXAMPLES[0]);
    announce("This link is damaged, or was cut short. Here is an example in its place.");
  }
}

function announce(message) {
  byId("banner").textContent = message;
}

function forgetGrammar() {
  cautions = null;
  isGrammarShown = false;
  // A fix for the old text would undo what has been typed since.
  byId("fix").onclick = byId("guess").onclick = null;
  byId("undo").hidden = true;
}

function grammarChanged() {
  forgetGrammar();
  changed();
}

function changed() {
  address.update();
  refreshSoon();
}

function refreshSoon() {
  refreshing.abort();
  refreshing = new AbortController();
  const { signal } = refreshing;
  main.ariaBusy = true;
  setTimeout(() => unlessAborted(refresh(signal), signal), TYPING_MILLISECONDS);
}

function unlessAborted(work, signal) {
  work.catch((error) => signal.aborted || announce(`The playground has failed: ${error.message}.`));
}

async function ask(question, signal) {
  const { grammar, start, flags } = state();
  return (await loading).ask({ grammar, start, flags }, question, signal);
}

// The fixes take the longest, so they come last.
async function refresh(signal) {
  if (!isGrammarShown) showCheck(await ask({ ask: "check" }, signal));
  showReading(await ask({ ask: "read", text: text.text }, signal));
  tabs.show(await ask({ ask: "view", tab: tabs.current, text: text.text }, signal));
  if (!isGrammarShown) showFixes(await ask({ ask: "fixes" }, signal));
  isGrammarShown = true;
  main.ariaBusy = false;
}

function showCheck({ answer: check, error }) {
  const problems = check?.problems ?? [];
  const errors = problems.filter(({ isError }) => isError).length;
  const warnings = problems.length - errors;
  const counts = [errors && counted(errors, "error"), warnings && counted(warnings, "warning")].filter(Boolean);
  const tone = error || errors ? "bad" : warnings ? "warning" : "good";
  setStatus(byId("grammar-status"), tone, error ? sentence(error) : counts.join(", ") || "No conflicts");
  grammar.mark(problems);
  byId("grammar-problems").replaceChildren(
    ...(cautions ?? []).map(caution),
    ...problems.map((found) => problem(found, grammar)),
    ...(check?.notes ?? []).map(note),
  );
  byId("grammar-problems").scrollTo(0, 0);
  if (check?.rules.length) {
    byId("start").replaceChildren(...check.rules.map((name) => new Option(name, name, false, name === check.start)));
    byId("fix").textContent = check.isRust ? "Fix" : "Rewrite";
    byId("fix").title = check.isRust
      ? "Makes the edits that are proved to keep every input"
      : "Removes left recursion and common prefixes";
  }
}

function showReading({ answer: reading, error }) {
  const [tone, words] = {
    accepted: ["good", `Accepted by the ${reading?.method} parser`],
    refused: ["bad", `Refused by the ${reading?.method} parser`],
    unknown: ["unknown", reading?.method ? `The ${reading.method} parser reached its step limit` : "Not parsed"],
    failed: ["unknown", `Not parsed: ${error}`],
  }[reading?.verdict ?? "failed"];
  setStatus(byId("text-status"), tone, words);
  text.mark(reading?.problems ?? [], reading?.tokens);
  byId("text-problems").replaceChildren(
    ...(reading?.problems ?? []).map((found) => problem(found, text)),
    ...(reading?.notes ?? []).map(note),
  );
}

function showFixes({ answer: fixes, error }) {
  if (error) byId("grammar-problems").append(note(error));
  for (const [id, fix] of [["fix", fixes?.proved], ["guess", fixes?.guessed]]) {
    byId(id).hidden = !fix;
    byId(id).onclick = () => {
      grammar.replace(fix.grammar);
      cautions = fix.html;
      // This button is about to go, and the keyboard must not lose its place.
      byId("undo").hidden = false;
      byId("undo").focus();
    };
  }
}

async function generate(signal) {
  const { answer, error } = await ask({ ask: "generate", seed: Math.floor(Math.random() * 2 ** 32) }, signal);
  if (error) setStatus(byId("text-status"), "unknown", `No text was generated: ${error}`);
  else text.replace(answer);
}

async function copyLink(button) {
  address.write();
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy link"), 1500);
  } catch {
    announce("The browser does not let this page copy. The link is in the address bar.");
  }
}

byId("examples").append(...EXAMPLES.map(({ title }, index) => element("option", { value: index }, title)));
byId("examples").onchange = ({ target }) => {
  if (!target.value) return;
  address.keep();
  load(EXAMPLES[target.value]);
  address.write();
};
// Once the text is the user's own, the same example can be picked again.
main.addEventListener("focusin", () => (byId("examples").value = ""));
byId("start").onchange = ({ target }) => {
  start = target.value;
  grammarChanged();
};
byId("flags").oninput = grammarChanged;
byId("undo").onclick = () => {
  grammar.undo();
  byId("grammar-problems").focus();
};
byId("generate").onclick = () => unlessAborted(generate(refreshing.signal), refreshing.signal);
byId("copy-link").onclick = ({ target }) => copyLink(target);
addEventListener("popstate", loadAddress);

main.hidden = false;
loadAddress();
