// What to offer for the token that is being typed: terms by name or by a label in any language, variables, keywords.

import { KEYWORDS } from "./sparql-tokens.js";

const MOST = 10;

/** Without case, accents, vowel marks, and the hamza's seats. */
function fold(text) {
  return text.normalize("NFKD").replace(/[\p{M}ـ]/gu, "").replaceAll("_", " ").toLowerCase();
}

/** The terms that the server lists, made ready for `suggest`. */
export function indexed(terms) {
  return terms.map(({ term, labels }) => {
    const [prefix, name] = term.split(/:(.*)/);
    return { text: term, labels, prefix, words: [name, ...labels].map(fold) };
  });
}

/** Lower is better, and -1 is no match. */
function closeness(words, typed) {
  const tests = [
    (word) => word === typed || word === `ال${typed}`,
    (word) => word.startsWith(typed) || word.startsWith(`ال${typed}`),
    (word) => word.includes(` ${typed}`) || word.includes(` ال${typed}`),
  ];
  return tests.findIndex((test) => words.some(test));
}

function matching(terms, typed) {
  const wanted = fold(typed);
  const ranked = terms.map((term) => [closeness(term.words, wanted), term]).filter(([rank]) => rank >= 0);
  return ranked.sort((a, b) => a[0] - b[0]).map(([, term]) => term);
}

/** `token` is one of `tokens`, and `typed` is its text up to the caret. */
export function suggest(typed, token, tokens, terms) {
  let found = [];
  if (token.kind === "variable") {
    const names = tokens.filter((each) => each.kind === "variable" && each !== token).map((each) => each.text);
    found = [...new Set(names)].filter((name) => name.startsWith(typed)).map((text) => ({ text, labels: [] }));
  } else if (token.kind === "term" && typed.includes(":")) {
    const [prefix, name] = typed.split(/:(.*)/);
    found = matching(terms.filter((term) => term.prefix === prefix), name);
  } else if (["word", "keyword", "term"].includes(token.kind) && typed.length > 1) {
    const keywords = KEYWORDS.filter((each) => each.startsWith(typed.toUpperCase()));
    const prefixes = [...new Set(terms.map((term) => `${term.prefix}:`))].filter((each) => each.startsWith(typed));
    found = [...keywords, ...prefixes].map((text) => ({ text, labels: [] }));
    if (token.kind !== "keyword") found.push(...matching(terms, typed));
  }
  return found.length === 1 && found[0].text === typed ? [] : found.slice(0, MOST);
}
