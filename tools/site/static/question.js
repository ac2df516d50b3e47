// Turns the dropdowns of each question into buttons. Feedback shows only once the reader
// has chosen, and a choice cannot be taken back.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  for (const dropdown of document.querySelectorAll(".question > details.option")) {
    const option = document.createElement("div");
    const button = document.createElement("button");
    const feedback = dropdown.querySelector(".feedback");
    const spoken = document.createElement("div");
    option.className = dropdown.className;
    button.type = "button";
    button.setAttribute("aria-expanded", false);
    button.append(...dropdown.querySelector("summary").childNodes);
    feedback.hidden = true;
    spoken.setAttribute("aria-live", "polite");
    spoken.append(feedback);
    option.append(button, spoken);
    dropdown.replaceWith(option);
    button.addEventListener("click", () => {
      option.classList.add("chosen");
      button.setAttribute("aria-expanded", true);
      feedback.hidden = false;
    });
  }
});

// MathJax makes each formula a tab stop, and a button must hold none.
addEventListener("load", async () => {
  "use strict";
  await window.MathJax?.startup?.promise;
  for (const formula of document.querySelectorAll(".question button [tabindex]")) {
    formula.removeAttribute("tabindex");
  }
});
