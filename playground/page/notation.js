// Colours for a grammar. One rough lexer serves every notation, and nothing else depends on it.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

// The first that matches wins.
const PIECES = [
  [/^(\/\/|#(\s|$)).*/, "comment"],
  [/^#\[[^\]]*\]|^%[a-z]+/, "meta"],
  [/^r(#*)".*?"\1/, "regexp"],
  [/^"(\\.|[^"\\])*"|^'(\\.|[^'\\\s])+'/, "string"],
  [/^(pub|struct|token|skip|fragment|mode|extern|use)\b(?= +[\w"])|^(grammar|rules)!/, "keyword"],
  [/^'?[\p{L}\p{N}_]+['’]*/u, null],
  [/^(=>\??|->|→|::=|\||ε)/, "operator"],
];

const language = StreamLanguage.define({
  startState: () => ({ isInComment: false }),
  token(stream, state) {
    if (state.isInComment || stream.match("/*")) {
      state.isInComment = !stream.match(/^.*?\*\//);
      if (state.isInComment) stream.skipToEnd();
      return "comment";
    }
    const piece = PIECES.find(([pattern]) => stream.match(pattern));
    if (!piece) stream.next();
    return piece?.[1] ?? null;
  },
  languageData: { commentTokens: { line: "//" } },
});

const style = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: tags.meta, class: "hue-2" },
  { tag: tags.regexp, class: "hue-0" },
  { tag: tags.string, class: "hue-1" },
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.operator, class: "sign" },
]);

export const notation = [language, syntaxHighlighting(style)];
