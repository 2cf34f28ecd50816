// A control for a declared parameter, from its type, unit, range and choices.
import { capital, make } from "./dom.js";

// What one press of − or + changes: a round number near a hundredth of the range.
function increment({ kind, limits, unit }, value) {
  if (unit === "mA") return 2;
  const rough = (limits ? limits[1] - limits[0] : 10 * Math.abs(value) || 10) / 100, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 5, 10].find((factor) => 2.5 * factor * power > rough);
  return kind === "int" ? Math.max(1, Math.round(step)) : +(unit === "Nm" ? Math.min(step, 1) : step).toPrecision(1);
}

function numberInputs(control, value, label, change) {
  const [min, max] = control.limits ?? [-Infinity, Infinity], step = increment(control, value);
  const box = make("input", { type: "number", ariaLabel: label, step: "any", value });
  const slider = control.limits && make("input", { type: "range", ariaLabel: `${label}, slider`, min, max, step, value });
  const take = (number, typed) => {
    if (!typed) box.value = number;
    if (slider && Number.isFinite(number)) slider.value = number;
    change(number);
  };
  const nudge = (sign, words) => make("button", {
    ariaLabel: `${words} ${label}`,
    onclick: () => take(Math.min(Math.max(+(+box.value + sign * step).toFixed(9), min), max)),
  }, sign > 0 ? "+" : "−");
  box.oninput = () => take(box.value === "" ? "" : +box.value, true);
  if (slider) slider.oninput = () => take(+slider.value);
  return [slider, nudge(-1, "Lower"), box, nudge(1, "Raise"), make("span", { className: "unit" }, control.unit)];
}

function inputs(control, value, ariaLabel, change) {
  if (control.choices.length) {
    const options = control.choices.map((choice) => make("option", { value: choice, selected: choice === value }, choice));
    return [make("select", { ariaLabel, onchange: ({ target }) => change(target.value) }, ...options)];
  }
  if (control.kind === "bool") return [make("input", { type: "checkbox", ariaLabel, checked: value, onchange: ({ target }) => change(target.checked) })];
  if (control.kind === "str") return [make("input", { type: "text", ariaLabel, value, oninput: ({ target }) => change(target.value) })];
  return numberInputs(control, value, ariaLabel, change);
}

// `onChange` gets the wanted value, or undefined once that is the present one again.
export function makeControl(control, wanted, onChange) {
  const { name, value, is_list, limits, unit, description } = control, rows = make("div");
  const items = is_list ? [...(wanted ?? value)] : [wanted ?? value], present = is_list ? value.join(", ") : value;
  const facts = `now ${present} ${unit}`.trim() + (limits ? ` · ${limits[0]} to ${limits[1]}` : "");
  const element = make("div", { className: "control" },
    make("div", {}, make("b", {}, name.slice(name.indexOf(".") + 1)), make("small", {}, facts)),
    make("small", {}, capital(description) + (control.is_dose ? " It changes only while the output is inactive." : "")), rows);
  element.dataset.name = name;
  element.classList.toggle("changed", wanted !== undefined);

  function report() {
    const now = is_list ? [...items] : items[0], differs = JSON.stringify(now) !== JSON.stringify(value);
    element.classList.toggle("changed", differs);
    onChange(differs ? now : undefined);
  }
  function build() {
    const resize = (words, edit) => make("button", { onclick: () => (edit(), build(), report()) }, words);
    const another = () => control.choices.find((choice) => !items.includes(choice)) ?? items.at(-1) ??
      { bool: false, str: "" }[control.kind] ?? Math.min(Math.max(0, limits?.[0] ?? 0), limits?.[1] ?? 0);
    rows.replaceChildren(...items.map((item, index) => make("div", { className: "bar" },
      items.length > 1 && make("small", {}, index + 1),
      ...inputs(control, item, is_list ? `${name} ${index + 1}` : name, (changed) => ((items[index] = changed), report())))));
    if (!is_list) return;
    rows.append(make("div", { className: "items" },
      resize("Add an item", () => items.push(another())),
      items.length > 1 && resize("Remove the last", () => items.pop())));
  }
  build();
  return element;
}
