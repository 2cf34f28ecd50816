// Watch. `Drawing`, `CommandLanes` and OVERVIEW come from the report's scripts.
import { curvesOf, hasChanged, scale, showCharts, unpack } from "./charts.js";
import { byId, capital, fill, make, set } from "./dom.js";

const FACTS = {
  Activity: ({ activity }) => activity,
  Task: ({ task }) => task,
  Contact: ({ contact }) => contact?.toFixed(2),
  Confidence: ({ confidence }) => confidence?.toFixed(2),
  Speed: ({ speed_mps }) => speed_mps?.toFixed(2).concat(" m/s"),
};
const panels = {};

class LiveDrawing extends Drawing {
  // Strips come a column of pixels at a time. Joining equal neighbours saves most of the painting.
  box(name, x, y, width, height) {
    const last = this.waiting, top = Math.round(y), bottom = Math.round(y + height);
    if (last?.name === name && last.top === top && last.bottom === bottom && last.right === x) {
      last.right += width;
    } else {
      this.paintWaiting();
      this.waiting = { name, top, bottom, left: x, right: x + width };
    }
  }

  paintWaiting() {
    const { name, top, bottom, left, right } = this.waiting ?? {};
    if (name) super.box(name, left, top, right - left, bottom - top);
    this.waiting = null;
  }

  text(...values) {
    this.paintWaiting();
    super.text(...values);
  }

  curve(...values) {
    this.paintWaiting();
    super.curve(...values);
  }

  // It is drawn last. Here there is no whole recording to find one's place in.
  overview() {
    this.paintWaiting();
    this.pen.canvas.style.marginBottom = `${-OVERVIEW - 8}px`;
  }
}

function makePanel(side) {
  const panel = {
    facts: Object.keys(FACTS).map(() => make("dd")), canvas: make("canvas"), silent: make("p", { className: "note" }, `Nothing is heard of the ${side} leg.`),
    strides: make("div", { className: "cycles" }), noStrides: make("p", { className: "note" }, "None in the last ten seconds."),
    scorecard: make("div"),
  };
  const facts = Object.keys(FACTS).map((name, index) => make("div", {}, make("dt", {}, name), panel.facts[index]));
  panel.ofOutput = make("div", {}, make("h4", {}, "The last strides, from heel strike"), panel.strides, panel.noStrides, make("h4", {}, "Scorecard"), panel.scorecard);
  panel.element = make("section", { id: `${side}-watch` }, make("div", {}, make("dl", { className: "facts" }, ...facts), panel.canvas, panel.silent), panel.ofOutput);
  return (panels[side] = panel);
}

function drawSignals(canvas, side, signals, tasks) {
  const unpackAll = (packed) => Object.entries(packed).map(([name, values]) => [name, unpack(values)]);
  const times = unpack(signals.times), rates = unpackAll(signals.rates);
  const { phase, cycle, confidence, ...day } = Object.fromEntries(unpackAll(signals.states));
  const largest = Math.max(1, ...rates.map(([, values]) => Math.max(...values.filter(Number.isFinite).map(Math.abs))));
  const rows = [{ name: "phase", colour: side, events: [], phase, cycle, confidence }], view = [times[0], 0];
  const lanes = signals.commands.map((chart) => {
    const curves = curvesOf(chart, () => ""), { low, high } = scale(curves, 2);
    return { ...chart, low, high, curves: curves.map(({ name, values }) => [name, 0, values]) };
  });
  const below = new CommandLanes(lanes.length ? [{ source: "output", states: signals.spells, times: [times], lanes }] : [], []);
  new LiveDrawing(canvas, [{ side, times, rates, rows, day, below, largestRate: 200 * Math.ceil(largest / 200) }], tasks, view, view);
}

function scorecard(card) {
  const note = (words) => make("p", { className: "note" }, words);
  if (!card) return [note("It counts while the output is active, and starts afresh with new settings.")];
  const span = card.is_running ? `The last ${card.duration_s} s` : `Not live: ${card.duration_s} s before the output ended`;
  if (!card.rows.length) return [note(`${span}: nothing to score. It takes steps with a stimulator, an ankle's torque or a prosthetic knee.`)];
  const row = (className, tag, first, ...cells) => make("tr", { className }, make("th", {}, first), ...cells.map((cell) => make(tag, {}, cell)));
  return [
    make("table", { className: "score" }, row("", "th", span, "Share", "Wanted", "Of"),
      ...card.rows.map(({ words, percent, of, wanted_percent, is_fault, met }) =>
        row(`level-${met ? 0 : 2}`, "td", words, `${met ? "✓" : "✗"} ${+percent.toFixed(1)} %`, `${is_fault ? "≤" : "≥"} ${wanted_percent} %`, of))),
    note(`Steps are by ${card.reference}; stairs and rests are by the estimator.`),
  ];
}

export function showWatching({ legs, tasks }) {
  fill(byId("watched"), Object.keys(legs), () => Object.keys(legs).map((side) => makePanel(side).element));
  for (const [side, { gait, signals, strides, output, scorecard: card }] of Object.entries(legs)) {
    const panel = panels[side];
    Object.values(FACTS).forEach((words, index) => set(panel.facts[index], { textContent: capital((gait && words(gait)) ?? "–") }));
    set(panel.canvas, { hidden: !signals });
    set(panel.silent, { hidden: !!signals });
    set(panel.ofOutput, { hidden: !output });
    set(panel.noStrides, { hidden: strides.length > 0 });
    if (signals) drawSignals(panel.canvas, side, signals, tasks);
    if (hasChanged(panel.strides, strides)) {
      const look = (place, count) => (place === count - 1 ? "line" : "trace");
      showCharts(panel.strides, strides.map((chart) => [chart.label, curvesOf(chart, look)]));
    }
    fill(panel.scorecard, card, () => scorecard(card));
  }
}
