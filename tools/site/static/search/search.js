// Searches the SECTIONS that search.py lists. The stemmer and stop words are Sphinx's.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const WORD = /[\p{L}\p{N}]+(?:['’]s)?/gu;
  const GREEK = { α: "alpha", λ: "lambda", ν: "nu", θ: "theta", ξ: "xi", ε: "epsilon" };
  const REVIEW = /^(Exercises|Summary)/;
  const CODE = /\w[._]\w|\(\)/;
  const EXCERPT = 240;  // characters
  const stemmer = new Stemmer(), stems = new Map();

  function stemOf(word) {
    if (!stems.has(word)) {
      const plain = word.normalize("NFD").replace(/\p{M}|['’]s$/gu, "").toLowerCase();
      stems.set(word, stopwords.includes(plain) ? "" : stemmer.stemWord(GREEK[plain] ?? plain));
    }
    return stems.get(word);
  }

  // A text as its stems, with a space at each end, so that a phrase is a substring.
  const keyOf = (text) => ` ${(text.match(WORD) ?? []).map(stemOf).filter(Boolean).join(" ")} `;
  const countIn = (keys, phrase) => keys.reduce((n, key) => n + key.split(phrase).length - 1, 0);

  // The best come first: a definition, a heading, the phrase, and then all its words.
  // What has only some of the words scores under 1.
  function scoreOf(entry, query, phrase, words) {
    const heading = keyOf(entry.heading), keys = [heading, ...entry.keys];
    const name = `.${query.replace(/^rg\.|\(\)$/g, "")}`;
    if (entry.api && entry.heading.endsWith(name)) return CODE.test(query) ? 900 : 150;
    const times = countIn(keys, phrase), had = words.filter((word) => countIn(keys, word));
    if (had.length < words.length) return had.length / words.length;
    if (entry.api) return times ? 40 + 5 * countIn([heading], phrase) : 1;
    if (!times) {
      const together = keys.filter((key) => words.every((word) => key.includes(word)));
      const headed = words.some((word) => heading.includes(word));
      return 2 + Math.min(together.length, 10) + (headed ? 10 : 0);
    }
    if (REVIEW.test(entry.heading)) return 50;
    const defined = entry.defined.some((term) => keyOf(term) === phrase);
    return 50 + Math.min(times, 20) + (heading.includes(phrase) ? 200 : 0) + (defined ? 250 : 0);
  }

  function search(query) {
    for (const entry of SECTIONS) entry.keys = [...entry.text, ...entry.unquoted].map(keyOf);
    const known = new Set(stems.values());
    // A word that the book lacks may be the start of one that it has.
    const words = keyOf(query).split(" ").filter(Boolean)
      .map((stem) => (known.has(stem) ? ` ${stem} ` : ` ${stem}`));
    if (!words.length) return { found: [] };
    const phrase = words.join("").replaceAll("  ", " ");
    const scores = new Map(SECTIONS.map((entry) => [entry, scoreOf(entry, query, phrase, words)]));
    const ranked = SECTIONS.filter((entry) => scores.get(entry))
      .sort((a, b) => scores.get(b) - scores.get(a));

    const glossary = CODE.test(query) ? [] : SECTIONS.filter((entry) => entry.taught);
    const term = glossary.find(({ heading }) => keyOf(heading) === phrase)
      ?? glossary.find(({ defined }) => defined.map(keyOf).includes(phrase));
    if (term) {
      const teaches = ({ url, heading }) =>
        url === term.taught || (url.startsWith(`${term.taught}#`) && !REVIEW.test(heading));
      const first = ranked.find(teaches) ?? SECTIONS.find(teaches) ?? term;
      const uses = (entry) => countIn([keyOf(entry.heading), ...entry.keys], phrase);
      return { found: [...new Set([first, term, ...ranked.filter(uses)])], phrase, words };
    }
    const whole = ranked.filter((entry) => scores.get(entry) >= 1);
    return { found: whole.length ? whole : ranked, partly: !whole.length, phrase, words };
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
  const { found, partly, phrase, words } = search(query);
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
  const count = `${found.length || "no"} ${found.length === 1 ? "result" : "results"}`;
  const caveat = partly && found.length ? " None has all of those words." : "";
  document.querySelector(".search-summary").textContent = `Search finished, with ${count}.${caveat}`;
});
