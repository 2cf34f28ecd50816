// Tune. What is wanted stays on this page until it is applied; the server draws it, and judges the step.
import { curvesOf, hasChanged, showCharts } from "./charts.js";
import { makeControl } from "./controls.js";
import { byId, capital, fill, make, sentence, set } from "./dom.js";
import { act, ask, enable, link } from "./link.js";

let side, revision, wanted = {}, preview = null, asking = false, generation = 0;

const question = () => JSON.stringify([side, revision, wanted]);
const isEmpty = (changes) => !Object.keys(changes).length;
const isCurrent = () => preview?.question === question();

function discard() {
  wanted = {};
  generation++;
}

// One request at a time, however fast a slider moves.
async function askForPreview() {
  if (asking || !link.frame.may_act || (isCurrent() && !(preview.error && performance.now() > preview.retryAt))) return;
  const asked = question();
  asking = true;
  const answer = await ask("preview", { side, changes: wanted }).catch((error) => ({ error: error.message }));
  preview = { ...answer, question: asked, retryAt: performance.now() + 2000 };
  asking = false;
}

function verdict() {
  if (!link.frame.may_act) return ["", "The preview needs the token."];
  if (!isCurrent()) return ["", "Drawing…"];
  if (preview.error) return ["level-2", sentence(preview.error)];
  const clipped = preview.clipped ? " The limits clip this curve." : "";
  if (preview.too_large && isEmpty(preview.step)) return ["level-2", `No small step leads there: ${preview.too_large}. Turn the output down first, or change the parameter file.`];
  if (preview.too_large) {
    const step = Object.entries(preview.step).map(([name, value]) => `${name.slice(name.indexOf(".") + 1)} ${value}`);
    return ["level-1", `One step goes to ${step.join(", ")}. All at once, ${preview.too_large}.`];
  }
  const words = isEmpty(wanted) ? "Drawn for a level stride at 1.25 m/s, from heel strike. Nothing changes until you apply it." : "Not applied yet.";
  return [clipped ? "level-1" : "", words + clipped];
}

function showPreview(strides) {
  const charts = preview?.charts ?? strides, element = byId("preview-charts");
  if (!hasChanged(element, [preview?.charts, strides])) return;
  showCharts(element, charts.map(({ label }) => {
    const of = (source, look) => curvesOf(source?.find((chart) => chart.label === label), look);
    return [label, [...of(strides, () => "trace"), ...of(preview?.charts, (place) => (place ? "wanted" : "present"))]];
  }));
}

export function showTuning({ legs }) {
  const sides = Object.keys(legs).filter((each) => legs[each].output);
  if (!sides.includes(side)) choose(sides.find((each) => legs[each].settings) ?? sides[0]);
  const settings = legs[side]?.settings, other = sides.find((each) => each !== side && legs[each].settings);
  if (!settings && other) choose(other);
  const problem = !side ? "No bridge is heard, so there is nothing to tune." : settings ? settings.problem : "The bridge's settings are not known.";
  set(byId("untunable"), { hidden: !problem, textContent: sentence(problem) });
  for (const id of ["preview", "controls"]) set(byId(id), { hidden: !!problem });
  if (problem) return;

  if (settings.revision !== revision) {
    revision = settings.revision;
    const differs = ([name, value]) => settings.controls.some((each) => each.name === name && JSON.stringify(each.value) !== JSON.stringify(value));
    wanted = Object.fromEntries(Object.entries(wanted).filter(differs));
  }
  fill(byId("tuned-sides"), [sides, side], () => sides.map((each) =>
    make("button", { ariaPressed: `${each === side}`, onclick: () => choose(each) }, `${capital(each)} leg`)));
  fill(byId("controls"), [side, revision, generation], () => settings.controls.map((control) =>
    makeControl(control, wanted[control.name], (value) => {
      if (value === undefined) delete wanted[control.name]; else wanted[control.name] = value;
      enable(byId("apply"), false);
    })));
  askForPreview();
  showPreview(legs[side].strides);
  const [className, textContent] = verdict(), ready = isCurrent() && !preview.error && !isEmpty(preview.step);
  const waits = ready && preview.rises && !settings.may_rise;
  set(byId("verdict"), { className, textContent });
  set(byId("apply"), { textContent: waits ? "Wait a moment" : ready && preview.too_large ? "Apply one step" : "Apply" });
  enable(byId("apply"), ready && !waits);
  enable(byId("undo"), settings.can_undo);
  set(byId("discard"), { disabled: isEmpty(wanted) });
}

function choose(chosen) {
  if (chosen === side) return;
  [side, preview] = [chosen, null];
  discard();
}

byId("apply").addEventListener("click", ({ target }) => isCurrent() && act("apply", { side, revision, changes: preview.step }, target));
byId("undo").addEventListener("click", ({ target }) => (discard(), act("undo", { side, revision }, target)));
byId("discard").addEventListener("click", discard);
