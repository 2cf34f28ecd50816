// A card for each leg, above every view: what its output does and why, and the buttons that change that.
import { byId, capital, fill, make, sentence, set } from "./dom.js";
import { act, enable } from "./link.js";

const ARMED_MS = 4000;
const cards = {};

function makeCard(side) {
  const button = (action, words) => make("button", { onclick: ({ target }) => act(action, { side }, target) }, words);
  const card = {
    detail: make("span"), state: make("b", { className: "state" }), why: make("p"), armedUntil: 0,
    burst: button("test_burst", "Test burst"), release: make("button"), reset: button("reset", "Reset"),
    activate: button("activate", "Activate"), deactivate: button("deactivate", "Deactivate"),
  };
  card.activate.className = "main";
  // A released knee folds, so this takes two presses, and a double tap is not two.
  card.release.onclick = () => {
    const leftMs = card.armedUntil - performance.now();
    if (leftMs > ARMED_MS - 400) return;
    card.armedUntil = leftMs > 0 ? 0 : performance.now() + ARMED_MS;
    if (leftMs > 0) act("release", { side }, card.release);
  };
  card.buttons = make("div", { className: "bar" }, card.burst, card.release, card.reset, card.activate, card.deactivate);
  const title = make("small", {}, make("b", { className: side }, `${capital(side)} leg`), card.detail);
  card.element = make("section", { id: `${side}-output` }, make("div", {}, title, card.state), card.buttons, card.why);
  return (cards[side] = card);
}

function showCard(card, { output, estimator, sensors }, frame) {
  const faults = estimator.level === 2 ? [estimator.text] :
    sensors.filter(({ level }) => level === 2).map(({ segment, health }) => `${segment}: ${health}`);
  const { level, state, why, mode, command, safe_state } = output ?? { state: "No bridge", why: "This leg is only watched." };
  const armed = performance.now() < card.armedUntil;
  const commanded = command && `${safe_state ? "Safe state" : "Now"}: ${command}`;
  set(card.element, { className: `card level-${faults.length ? 2 : level}` });
  set(card.detail, { textContent: mode ? ` · ${mode}` : "" });
  set(card.state, { textContent: state });
  set(card.why, {
    textContent: armed ? "Released joints bear no weight. Press again only if the wearer is seated." :
      [...faults, why, commanded].filter(Boolean).map(sentence).join(" "),
  });
  set(card.buttons, { hidden: !output });
  if (!output) return;
  set(card.burst, { hidden: !output.is_stimulator });
  set(card.release, { hidden: !output.is_prosthesis, textContent: armed ? "Seated?" : "Release", className: armed ? "armed" : "" });
  enable(card.burst, output.is_active && !output.is_latched);
  enable(card.release, output.answers && (!output.is_active || output.is_latched) && !frame.is_stopping);
  enable(card.reset, (output.is_latched || state === "Released") && !frame.is_stopping);
  enable(card.activate, output.answers && !output.is_active && !output.is_latched);
  enable(card.deactivate, output.is_active);
}

export function showOutputs(frame) {
  const sides = Object.keys(frame.legs);
  fill(byId("outputs"), sides, () => sides.map((side) => make("div", {}, makeCard(side).element)));
  for (const side of sides) showCard(cards[side], frame.legs[side], frame);
}
