// Paper is white, so a page is printed in the light theme. Proofs and derivations are
// unfolded there. Solutions and code stay as the reader left them.
(() => {
  "use strict";
  const { dataset } = document.documentElement;
  let onScreen = null;

  function toPaper() {
    if (onScreen) return;
    const folded = [...document.querySelectorAll("article details:not([class], [open])")]
      .filter((dropdown) => !/^\s*Solution/.test(dropdown.textContent));
    onScreen = { theme: dataset.theme, folded };
    dataset.theme = "light";
    for (const dropdown of folded) dropdown.open = true;
  }

  function toScreen() {
    if (!onScreen) return;
    dataset.theme = onScreen.theme;
    for (const dropdown of onScreen.folded) dropdown.open = false;
    onScreen = null;
  }

  addEventListener("beforeprint", toPaper);
  addEventListener("afterprint", toScreen);
  // Some ways of printing change the medium and send neither event.
  matchMedia("print").addEventListener("change", ({ matches }) => (matches ? toPaper() : toScreen()));
})();
