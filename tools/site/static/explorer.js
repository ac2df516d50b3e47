// Plays the explorers that static_player.py wrote. Every curve was computed in
// Python; this file only unpacks them and swaps them in.
(() => {
  "use strict";

  async function unpack(base64) {
    const bytes = Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
    const stream = new Blob([bytes]).stream();
    return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).json();
  }

  // dx and dy are steps in tenths of a point; null breaks the path.
  function pathData(dx, dy, dots) {
    let d = "", x = 0, y = 0, joined = false;
    dx.forEach((step, i) => {
      if (step !== null) {
        x += step;
        y += dy[i];
        d += `${joined && !dots ? "L" : "M"}${x / 10} ${y / 10}${dots ? "h0" : ""}`;
      }
      joined = step !== null;
    });
    return d;
  }

  // How far a step (dx, dy) is, for each way in which a handle can set a control.
  const DISTANCE = { x: (dx) => Math.abs(dx), y: (_, dy) => Math.abs(dy), pick: Math.hypot };
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

  // The index of the least finite score, or else `otherwise`.
  function least(scores, otherwise) {
    const best = Math.min(...scores);
    return best < Infinity ? scores.indexOf(best) : otherwise;
  }

  async function play(root) {
    const { texts, arrays, paths, labels, readouts } = await unpack(root.dataset.states);
    const all = (selector, parent = root) => [...parent.querySelectorAll(selector)];
    const controls = all(".control"), handles = all(".handle");
    const positions = controls.map((control) => Number(control.dataset.start));
    const stateAt = (at) => at.reduce((state, j, i) => state * texts[i].length + j, 0);
    const pathOf = (name, state) => paths[name].map((ids) => arrays[ids[state]]);
    const placeOf = (name, state) => pathOf(name, state).map(([first]) => first / 10);
    const nameOf = (i) => controls[i].querySelector(".name, button").textContent;

    // The ways in which a handle moves, each with the index of the control that it sets.
    const waysOf = (handle) => Object.keys(DISTANCE)
      .filter((way) => way in handle.dataset)
      .map((way) => [way, controls.findIndex((c) => c.dataset.name === handle.dataset[way])]);

    // Where a handle would be at each value of control i, the others staying as they are.
    const stops = (name, i) => texts[i].map((_, j) =>
      placeOf(name, stateAt(positions.map((now, k) => (k === i ? j : now)))));

    function draw() {
      const state = stateAt(positions);
      controls.forEach((control, i) => {
        const text = texts[i][positions[i]];
        for (const value of all(".value", control)) value.textContent = text;
        for (const slider of all("input", control)) {
          slider.value = positions[i];
          slider.setAttribute("aria-valuetext", text);
        }
        all("[aria-pressed]", control).forEach((button, j) =>
          button.setAttribute("aria-pressed", j === positions[i]));
      });
      for (const mark of all("[data-mark]")) {
        const [dx, dy] = pathOf(mark.dataset.mark, state);
        mark.setAttribute("d", pathData(dx, dy, "dots" in mark.dataset));
      }
      for (const label of all("[data-label]")) {
        const [x, y, text] = labels[label.dataset.label][state];
        label.setAttribute("x", x / 10);
        label.setAttribute("y", y / 10);
        label.textContent = text;
      }
      for (const handle of handles) {
        const set = waysOf(handle).map(([, i]) => i);
        const place = placeOf(handle.dataset.handle, state);
        handle.setAttribute("transform", `translate(${place.join(" ")})`);
        handle.setAttribute("aria-valuenow", positions[set[0]]);
        handle.setAttribute("aria-valuetext", set.map((i) => texts[i][positions[i]]).join(", "));
      }
      root.querySelector(".readout").textContent = readouts[state];
    }

    function drag({ detail: { name, x, y } }) {
      const before = stateAt(positions);
      for (const [way, i] of waysOf(handles.find((h) => h.dataset.handle === name))) {
        positions[i] = least(stops(name, i).map(([u, v]) => DISTANCE[way](u - x, v - y)));
      }
      if (stateAt(positions) !== before) draw();
    }

    // An arrow key moves a handle to the next stop in its direction.
    function press(handle, event) {
      const ways = waysOf(handle), name = handle.dataset.handle;
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      if (event.key in ARROWS) {
        let [right, down] = ARROWS[event.key];
        const [way, i] = ways.find(([w]) => w === (right ? "x" : "y")) ?? ways[0];
        // With one axis, as on a slider, up is right and down is left.
        if (way === "x") [right, down] = [right - down, 0];
        if (way === "y") [right, down] = [0, down - right];
        const [x, y] = placeOf(name, stateAt(positions));
        positions[i] = least(stops(name, i).map(([u, v]) => {
          const ahead = (u - x) * right + (v - y) * down;
          const aside = way === "pick" ? Math.abs((u - x) * down - (v - y) * right) : 0;
          return ahead > 0 ? ahead + 2 * aside : Infinity;
        }), positions[i]);
      } else if (event.key === "Home" || event.key === "End") {
        for (const [, i] of ways) positions[i] = event.key === "End" ? texts[i].length - 1 : 0;
      } else return;
      event.preventDefault();
      event.stopPropagation();  // the theme turns the page on an arrow key
      draw();
    }

    controls.forEach((control, i) => {
      const set = (position) => { positions[i] = position; draw(); };
      control.addEventListener("input", ({ target }) => set(target.valueAsNumber));
      all("button", control).forEach((button, j) => button.addEventListener("click", () =>
        set(button.matches(".again") ? (positions[i] + 1) % texts[i].length : j)));
    });
    for (const handle of handles) {
      const set = waysOf(handle).map(([, i]) => i);
      handle.setAttribute("tabindex", 0);
      handle.setAttribute("role", "slider");
      handle.setAttribute("aria-label", `Drag ${set.map(nameOf).join(" and ")}`);
      handle.setAttribute("aria-valuemin", 0);
      handle.setAttribute("aria-valuemax", texts[set[0]].length - 1);
      handle.addEventListener("keydown", (event) => press(handle, event));
    }
    root.addEventListener("handlemove", drag);

    // Room for the longest value, so that a slider keeps its length while dragged.
    const slid = texts.filter((_, i) => controls[i].querySelector("input")).flat();
    const longest = Math.max(6, ...slid.map((text) => text.length));
    root.style.setProperty("--value-width", `${longest + 1}ch`);
    draw();
    for (const control of all(":disabled")) control.disabled = false;
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".explorer[data-states]").forEach(play);
  });
})();
