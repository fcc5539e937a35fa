// The menu of examples. The first is what a new visitor sees.

import calculator from "../examples/calculator.rs";
import conflict from "../examples/conflict.rs";
import json from "../examples/json.rs";
import settings from "../examples/settings.rs";
import textbook from "../examples/textbook.txt";

export const EXAMPLES = [
  { title: "A calculator", grammar: calculator, text: "2 * (3 + 4) - sqrt(16)", tab: "tree" },
  {
    title: "JSON",
    grammar: json,
    text: '{\n  "name": "Foretoken",\n  "lookahead": [1, 2, 3, 4],\n  "backtracks": false\n}',
    tab: "diagrams",
  },
  {
    title: "A format of lines",
    grammar: settings,
    text: "# Where to listen\n[server]\nport = 8080\ngreeting = Hello, world = all of it\n",
    tab: "tree",
  },
  { title: "A textbook grammar", grammar: textbook, text: "id + id * id", tab: "sets" },
  { title: "A conflict to mend", grammar: conflict, text: "if ready then\n  total = total + 2 * price;\nelse\n  wait;", tab: "tree" },
].map((example) => ({ ...example, start: "", flags: "" }));
