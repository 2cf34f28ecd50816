// Commands over the cycle, as the report's kind of SVG chart.
import { fill, make, set } from "./dom.js";

const LEFT = 44, RIGHT = 20, TICKS = ["0", "25", "50", "75", "100 %"];

export function unpack(text) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Float32Array(bytes.buffer);
}

// A chart's lines as curves, each with the class that `look` gives for its place among an output's.
export function curvesOf(chart, look) {
  return Object.entries(chart?.lines ?? {}).flatMap(([name, lines]) =>
    lines.map((packed, place) => ({ name, values: unpack(packed), look: look(place, lines.length) })));
}

function shape(tag, attributes, words = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  element.textContent = words;
  return element;
}

// As the same output is in the report's lanes.
function coloured(element, number) {
  element.style.setProperty("--colour", `var(--${CURVE_COLOURS[number % CURVE_COLOURS.length]})`);
  return element;
}

// A range that takes in zero and every value, with round ends, and about `most` round levels within it.
export function scale(curves, most) {
  let low = 0, high = 0;
  for (const { values } of curves) for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (high - low < 1e-6) high = 1;
  const multiples = (count, outward) => {
    const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.999 * rough), slack = outward ? 0.999 : 0.001;
    const first = Math.ceil(low / step - slack), last = Math.floor(high / step + slack);
    return Array.from({ length: last - first + 1 }, (_, index) => +((first + index) * step).toPrecision(6));
  };
  const ends = multiples(10, true);
  [low, high] = [ends[0], ends.at(-1)];
  return { low, high, levels: multiples(most, false) };
}

function draw(svg, curves, names) {
  const { width, height } = svg.getBoundingClientRect(), bottom = height - 20, inner = width - LEFT - RIGHT;
  const { low, high, levels } = scale(curves, Math.max(4, Math.floor(height / 30)));
  const y = (value) => (bottom - (bottom - 8) * (value - low) / (high - low)).toFixed(1);
  const parts = levels.flatMap((level) => [
    shape("path", { class: level ? "rule" : "zero", d: `M${LEFT},${y(level)}h${inner}` }),
    shape("text", { class: "end", x: LEFT - 6, y: +y(level) + 4 }, level)]);
  TICKS.forEach((words, index) => {
    const x = LEFT + inner * index / (TICKS.length - 1);
    parts.push(shape("path", { class: "rule", d: `M${x},8V${bottom}` }), shape("text", { x, y: height - 4 }, words));
  });
  for (const { name, values, look } of curves) {
    const points = Array.from(values, (value, index) => Number.isFinite(value) ?
      `${Number.isFinite(values[index - 1]) ? "L" : "M"}${(LEFT + inner * index / values.length).toFixed(1)},${y(value)}` : "");
    parts.push(coloured(shape("path", { class: look, d: points.join("") }), names.indexOf(name)));
  }
  svg.replaceChildren(...parts);
}

// `charts` are pairs of a label and its curves.
export function showCharts(element, charts) {
  const namesOf = (curves) => [...new Set(curves.map(({ name }) => name))];
  set(element, { hidden: !charts.length });
  fill(element, charts.map(([label, curves]) => [label, namesOf(curves)]), () => charts.map(([label, curves]) => make("figure", {},
    make("figcaption", {}, make("b", {}, label),
      ...namesOf(curves).map((name, index) => coloured(make("span", { className: "key" }, name), index))),
    shape("svg", { role: "img", "aria-label": label }))));
  element.querySelectorAll("svg").forEach((svg, index) => draw(svg, charts[index][1], namesOf(charts[index][1])));
}

const drawn = new WeakMap();
// Whether what an element shows, or its width, differs from the last call.
export function hasChanged(element, content) {
  const key = JSON.stringify([content, innerWidth, innerHeight]), changed = drawn.get(element) !== key;
  drawn.set(element, key);
  return changed;
}
