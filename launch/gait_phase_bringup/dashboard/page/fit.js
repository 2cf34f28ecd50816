// Put it on.
import { byId, capital, fill, make, sentence, set } from "./dom.js";
import { act, enable } from "./link.js";

function sensorRow(side, { segment, is_live, rate_hz, is_moving, level, health, mounting, mounting_standing, moves_like }) {
  const fact = (name, words) => make("div", {}, make("small", {}, name), is_live ? words : "–");
  const motion = make("span", { className: `badge ${side} ${is_moving ? "moving" : ""}` }, is_moving ? "moving" : is_live ? "resting" : "–");
  return make("div", { className: `sensor level-${level}`, id: `${side}-${segment}` },
    make("div", {}, make("b", {}, capital(segment)), motion),
    fact("Rate", `${rate_hz} Hz`),
    fact("Placement", moves_like ? `moves like a ${moves_like}` : "not checked yet"),
    fact("Mounting: forward, left, up", mounting ? `${mounting}, ${mounting_standing}` : "–"),
    make("p", {}, level ? sentence(health) : "Healthy."));
}

export function showFitting({ legs, next, sides }) {
  const shown = Object.entries(legs).map(([side, { sensors, estimator }]) =>
    [side, sensors.map((sensor) => ({ ...sensor, rate_hz: Math.round(sensor.rate_hz) })), estimator]);
  set(byId("next"), { className: `level-${next.level}`, hidden: !shown.length });
  set(byId("next").querySelector("p"), { textContent: sentence(next.text) });
  fill(byId("sensors"), shown, () => shown.map(([side, sensors, estimator]) => make("section", {},
    make("h3", { className: side }, `${capital(side)} leg`),
    ...sensors.map((sensor) => sensorRow(side, sensor)),
    estimator.level > 0 && make("div", { className: `sensor level-${estimator.level}` }, make("b", {}, "Leg"), make("p", {}, sentence(estimator.text))))));
  set(byId("sides-task"), { textContent: `The wearer holds on to something, and swings only the ${sides.side} leg from the hip.` });
  set(byId("sides-verdict"), {
    textContent: sides.left_s ? `Swing the ${sides.side} leg: ${Math.ceil(sides.left_s)} s` : sides.verdict?.text ?? "",
    className: sides.verdict ? `level-${sides.verdict.level}` : "",
  });
  enable(byId("check-sides"), !sides.left_s);
}

byId("check-sides").addEventListener("click", ({ target }) => act("check_sides", {}, target));
