// @ts-check
"use strict";

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(parent, selector) {
  return /** @type {HTMLElement[]} */ (Array.from(parent.querySelectorAll(selector)));
}

/**
 * Highlights one line of a list, and scrolls the list alone to it.
 * @param {HTMLElement} list
 * @param {HTMLElement | undefined} line
 */
function highlight(list, line) {
  all(list, ".current").forEach((old) => old.classList.remove("current"));
  const output = list.nextElementSibling;
  if (output) output.textContent = line?.dataset.after ?? "";
  if (!line) return;
  line.classList.add("current");
  list.scrollTop = line.offsetTop - list.clientHeight / 2;
}

/**
 * The step of `steps` that goes with `step` of the other trace: the same write, or the next one to come.
 * @param {HTMLElement[]} steps
 * @param {HTMLElement} step
 * @returns {HTMLElement | undefined}
 */
function counterpart(steps, step) {
  const fault = steps.find((other) => other.classList.contains("fault"));
  if (step.classList.contains("fault") && fault) return fault;
  const write = Number(step.dataset.written) + ("writes" in step.dataset ? 0 : 1);
  return steps.find((other) => Number(other.dataset.written) >= write) ?? steps.at(-1);
}

/** @param {HTMLElement} stepper */
function setUp(stepper) {
  const traces = all(stepper, ".trace");
  const steps = traces.map((trace) => all(trace, "li"));
  if (traces.length === 0) {
    all(stepper, ".controls").forEach((controls) => controls.remove());
    return;
  }
  // The keys move along the trace that was clicked last, and the other follows.
  let side = traces.length - 1;
  let at = 0;

  /** @param {number} index */
  const show = (index) => {
    at = Math.max(0, Math.min(steps[side].length - 1, index));
    const step = steps[side][at];
    const shown = steps.map((own, other) => (other === side ? step : counterpart(own, step)));
    traces.forEach((trace, other) => highlight(trace, shown[other]));
    const line = shown.at(-1)?.dataset.at;
    all(stepper, ".code").forEach((code) => highlight(code, all(code, "li").find((item) => item.dataset.line === line)));
    all(stepper, ".position").forEach((position) => (position.textContent = `step ${step.dataset.number}`));
  };

  /** @type {Record<string, () => number>} */
  const moves = {
    first: () => 0,
    back: () => at - 1,
    next: () => at + 1,
    last: () => Infinity,
    fault: () => steps[side].findIndex((step) => step.classList.contains("fault")),
  };
  /** @type {Record<string, string>} */
  const keys = { Home: "first", ArrowLeft: "back", ArrowUp: "back", ArrowRight: "next", ArrowDown: "next", End: "last", f: "fault" };

  stepper.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    show(moves[keys[event.key]]());
  });
  all(stepper, "button").forEach((button) => button.addEventListener("click", () => show(moves[button.dataset.move ?? "first"]())));
  steps.forEach((own, other) =>
    own.forEach((step, index) =>
      step.addEventListener("click", () => {
        side = other;
        show(index);
      }),
    ),
  );
  // A list inside a closed project has no height to scroll by.
  stepper.closest("details")?.addEventListener("toggle", () => show(at));
  if (moves.fault() < 0) all(stepper, "[data-move=fault]").forEach((button) => button.remove());
  show(moves.fault());
}

/** Opens the project that a link leads into. */
function openTarget() {
  const target = document.getElementById(location.hash.slice(1));
  const project = target?.closest("details");
  if (project) project.open = true;
  target?.scrollIntoView();
}

all(document, ".stepper").forEach(setUp);
addEventListener("hashchange", openTarget);
openTarget();
