// Turns the dropdowns of each question into buttons. Feedback shows only once the reader
// has chosen, and a choice cannot be taken back. It also lifts the covers of answers.py.
document.documentElement.classList.add("scripted");  // before anything is painted

document.addEventListener("DOMContentLoaded", () => {
  "use strict";

  // Lifts the covers of the question that `element` belongs to.
  function uncover(element) {
    const { question } = element.closest("[data-question]").dataset;
    for (const answer of document.querySelectorAll(`.answer[data-question="${question}"]`)) {
      answer.classList.add("shown");
    }
  }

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
      uncover(option);
    });
  }

  for (const button of document.querySelectorAll(".cover button")) {
    const answer = button.closest(".answer");
    button.addEventListener("click", () => {
      const { top } = answer.getBoundingClientRect();
      uncover(answer);
      // The button is gone, and another cover of this question may have lifted above it.
      answer.tabIndex = -1;
      answer.focus({ preventScroll: true });
      scrollBy({ top: answer.getBoundingClientRect().top - top, behavior: "instant" });
    });
  }

  // A link to something that is covered asks to be shown it.
  function follow() {
    const target = document.querySelector(".answer:not(.shown) :target");
    if (!target) return;
    uncover(target.closest(".answer"));
    target.scrollIntoView({ behavior: "instant" });
  }
  addEventListener("hashchange", follow);
  addEventListener("load", follow);
});

// MathJax makes each formula a tab stop, and a button must hold none.
addEventListener("load", async () => {
  "use strict";
  await window.MathJax?.startup?.promise;
  for (const formula of document.querySelectorAll(".question button [tabindex]")) {
    formula.removeAttribute("tabindex");
  }
});
