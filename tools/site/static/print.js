// On paper, proofs and derivations are unfolded. Solutions and code stay as the reader
// left them.
addEventListener("beforeprint", () => {
  "use strict";
  const folded = [...document.querySelectorAll("article details:not([class], [open])")]
    .filter((dropdown) => !/^\s*Solution/.test(dropdown.textContent));
  for (const dropdown of folded) dropdown.open = true;
  addEventListener("afterprint", () => {
    for (const dropdown of folded) dropdown.open = false;
  }, { once: true });
});
