// The tabs, and the panel that shows a part of the report.

import { startStepper } from "../../cli/src/report/stepper.js";
import { note } from "./messages.js";

// The tab that holds the target of one of the report's links, by the first word of its id.
const TAB_OF_TARGET = new Map([["rule", "diagrams"], ["production", "sets"], ["cells", "table"]]);

export class Tabs {
  #tabs;
  #panel;
  #onChange;
  #shown = null;
  // The id to go to once the panel has been filled.
  #target = null;

  constructor(list, panel, onChange) {
    this.#tabs = [...list.children];
    this.#panel = panel;
    this.#onChange = onChange;
    for (const tab of this.#tabs) tab.onclick = () => this.#choose(tab.value);
    list.onkeydown = (event) => this.#move(event);
    panel.onclick = (event) => this.#follow(event);
  }

  get current() {
    return this.#tabs.find((tab) => tab.ariaSelected === "true").value;
  }

  // A name that no tab has stands for the first.
  set current(name) {
    const chosen = this.#tabs.find((tab) => tab.value === name) ?? this.#tabs[0];
    for (const tab of this.#tabs) {
      tab.ariaSelected = tab === chosen;
      tab.tabIndex = tab === chosen ? 0 : -1;
    }
    this.#panel.setAttribute("aria-labelledby", chosen.id);
  }

  show({ answer, error }) {
    const isSameTab = this.#shown?.tab === this.current;
    // An unchanged view keeps its scroll position, its focus and its step.
    if (!answer || answer.html !== this.#shown?.html) {
      this.#panel.onkeydown = null;
      if (answer) this.#panel.innerHTML = answer.html;
      else this.#panel.replaceChildren(note(error));
      if (answer && this.current === "trace") startStepper(this.#panel, Infinity);
    }
    if (!isSameTab) this.#panel.scrollTo(0, 0);
    this.#shown = { tab: this.current, html: answer?.html };
    const target = this.#target && document.getElementById(this.#target);
    this.#target = null;
    if (target) {
      target.tabIndex = -1;
      target.focus({ focusVisible: true });
    }
  }

  #choose(name) {
    this.current = name;
    this.#onChange();
  }

  #move(event) {
    const index = this.#tabs.indexOf(event.target);
    const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const tab = this.#tabs.at(next % this.#tabs.length);
    tab.focus();
    this.#choose(tab.value);
  }

  // The fragment of the address holds the grammar, so a link must not change it.
  #follow(event) {
    const link = event.target.closest("a");
    if (!link) return;
    event.preventDefault();
    this.#target = (link.getAttribute("href") ?? link.getAttribute("xlink:href")).slice(1);
    this.#choose(TAB_OF_TARGET.get(this.#target.split("-")[0]));
  }
}
