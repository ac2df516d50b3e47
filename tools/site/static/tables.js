// A table that is wider than the page scrolls by itself. This says that there is more,
// and keeps the names of its rows in sight.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";

  function pinRowNames(table, box) {
    const cells = [...table.querySelectorAll("th, td")];
    for (const cell of cells) cell.classList.remove("pinned");
    const row = table.tBodies[0]?.rows[0];
    if (!row || !box.classList.contains("wide")) return;
    const names = [...row.querySelectorAll("th")].at(-1) ?? row.cells[0];
    const width = names.offsetLeft + names.offsetWidth;
    if (width > 0.6 * box.clientWidth) return;  // they would leave no room for the rest
    const pinned = cells.filter((cell) => cell.offsetLeft + cell.offsetWidth <= width + 1);
    for (const [cell, left] of pinned.map((cell) => [cell, cell.offsetLeft])) {
      cell.style.left = `${left}px`;
      cell.classList.add("pinned");
    }
  }

  for (const table of document.querySelectorAll("article table")) {
    const box = table.closest(".book-table > div, .text_html, .pst-scrollable-table-container");
    if (!box || table.closest(".workbench")) continue;
    const hint = document.createElement("p");
    hint.className = "more-columns";
    hint.textContent = "Swipe for more columns →";
    hint.ariaHidden = true;  // a screen reader reads them all
    hint.hidden = true;
    box.before(hint);
    const fade = () =>
      box.classList.toggle("more", box.scrollLeft + box.clientWidth < box.scrollWidth - 2);
    box.addEventListener("scroll", fade, { passive: true });
    new ResizeObserver(() => {
      const wide = box.scrollWidth > box.clientWidth + 2;
      if (!wide && hint.hidden) return;
      hint.hidden = !box.classList.toggle("wide", wide);
      pinRowNames(table, box);
      fade();
    }).observe(box);
  }
});
