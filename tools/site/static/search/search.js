// Searches the SECTIONS that search.py lists. The stemmer and stop words are Sphinx's.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const WORD = /[\p{L}\p{N}]+/gu;
  const GREEK = { α: "alpha", λ: "lambda", ν: "nu", θ: "theta", ξ: "xi", ε: "epsilon" };
  const EXCERPT = 240;  // characters
  const stemmer = new Stemmer(), stems = new Map();

  function stemOf(word) {
    if (!stems.has(word)) {
      const plain = word.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
      const slight = stopwords.includes(plain) || plain === "s";
      stems.set(word, slight ? "" : stemmer.stemWord(GREEK[plain] ?? plain));
    }
    return stems.get(word);
  }

  // A text as its stems, with a space at each end, so that a phrase is a substring.
  const keyOf = (text) => ` ${(text.match(WORD) ?? []).map(stemOf).filter(Boolean).join(" ")} `;
  const countIn = (keys, phrase) => keys.reduce((n, key) => n + key.split(phrase).length - 1, 0);

  // The best come first: a heading, then a definition, then the phrase, then its words.
  function scoreOf(entry, query, phrase, words) {
    const heading = keyOf(entry.heading), keys = [heading, ...entry.keys];
    const times = countIn(keys, phrase);
    if (!words.every((word) => countIn(keys, word))) return 0;
    if (entry.api) {
      const name = query.toLowerCase().replace(/^rg\.|\(\)$/g, "");
      const named = `.${entry.heading.toLowerCase()}`.endsWith(`.${name}`);
      if (named) return /[._(]/.test(query) ? 900 : 150;
      return times ? 40 + 5 * countIn([heading], phrase) : 1;
    }
    if (!times) {
      const together = keys.filter((key) => words.every((word) => key.includes(word)));
      const headed = words.some((word) => heading.includes(word));
      return 2 + Math.min(together.length, 10) + (headed ? 10 : 0);
    }
    const defined = entry.defined.some((term) => keyOf(term) === phrase);
    const review = /^(Exercises|Summary)/.test(entry.heading);
    return 50 + (heading.includes(phrase) ? 200 : 0) + (defined ? 250 : 0)
      + (review ? 0 : Math.min(times, 20));
  }

  function search(query) {
    for (const entry of SECTIONS) entry.keys = [...entry.text, ...entry.unquoted].map(keyOf);
    const known = new Set(stems.values());
    // A word that the book lacks may be the start of one that it has.
    const words = keyOf(query).split(" ").filter(Boolean)
      .map((stem) => (known.has(stem) ? ` ${stem} ` : ` ${stem}`));
    if (!words.length) return { found: [] };
    const phrase = words.join("").replaceAll("  ", " ");
    const names = (entry, name) => entry.taught && keyOf(name) === phrase;
    const term = SECTIONS.find((entry) => names(entry, entry.heading))
      ?? SECTIONS.find((entry) => entry.defined.some((name) => names(entry, name)));
    let found = SECTIONS.map((entry) => [entry, scoreOf(entry, query, phrase, words)])
      .filter(([, score]) => score).sort((a, b) => b[1] - a[1]).map(([entry]) => entry);
    if (term && !/[._(]/.test(query)) {
      const teaches = ({ url }) => url === term.taught || url.startsWith(`${term.taught}#`);
      const first = found.find(teaches) ?? SECTIONS.find(teaches) ?? term;
      const uses = (entry) => countIn([keyOf(entry.heading), ...entry.keys], phrase);
      found = [...new Set([first, term, ...found.filter(uses)])];
    }
    return { found, phrase, words };
  }

  // The paragraph that matches best, cut to length, with the words that match marked.
  function excerptOf(entry, phrase, words) {
    const excerpt = Object.assign(document.createElement("p"), { className: "context" });
    const worth = (key) => [phrase, ...words].filter((part) => key.includes(part)).length;
    const worths = entry.text.map((_, i) => worth(entry.keys[i]));
    let text = entry.text[worths.indexOf(Math.max(...worths))] ?? "";
    const matches = (word) => words.some((w) => ` ${stemOf(word)} `.startsWith(w));
    const all = [...text.matchAll(WORD)].filter(([word]) => matches(word));
    const first = all.find(({ index }) => keyOf(text.slice(index)).startsWith(phrase)) ?? all[0];
    if (first?.index > EXCERPT / 2) text = `…${text.slice(text.indexOf(" ", first.index - 80))}`;
    if (text.length > EXCERPT) text = `${text.slice(0, text.lastIndexOf(" ", EXCERPT))} …`;
    excerpt.append(...text.split(new RegExp(`(${WORD.source})`, "u")).map((part, i) =>
      (i % 2 && matches(part)
        ? Object.assign(document.createElement("span"), { className: "highlighted", textContent: part })
        : part)));
    return excerpt;
  }

  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
  for (const field of document.querySelectorAll("input[name=q]")) field.value = query;
  if (!query) return document.querySelector("article input[name=q]").focus();
  const { found, phrase, words } = search(query);
  const marked = (query.match(WORD) ?? []).filter(stemOf).join(" ");
  document.querySelector("ul.search").append(...found.map((entry) => {
    const item = document.createElement("li"), link = document.createElement("a");
    link.href = entry.url;
    link.textContent = [...new Set([entry.page, entry.heading])].join(" › ");
    // Sphinx's script marks these words on the page that opens next.
    link.addEventListener("click", () => localStorage.setItem("sphinx_highlight_terms", marked));
    item.append(link, excerptOf(entry, phrase, words));
    return item;
  }));
  document.querySelector(".search-summary").textContent = found.length
    ? `Search finished, with ${found.length} ${found.length === 1 ? "result" : "results"}.`
    : "Search finished, and no section has all those words. Try fewer, or other ones.";
});
