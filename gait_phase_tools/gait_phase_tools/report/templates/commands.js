// Draws a leg's commands, its bridge's state and the marks, below its signals in a `Drawing`.
const LANE = 64, MARK_ROW = 20, LEGEND = 16;
const MARKS = {
  note: ["✎", "ink"], settings: ["◆", "left"], stop: ["■", "stop"], reset: ["↺", "detector-0"],
  activated: ["▶", "detector-0"], deactivated: ["□", "muted"], test_burst: ["↯", "detector-3"],
};
const CURVE_COLOURS = ["shoe", "thigh", "shank", "detector-3", "left", "right", "detector-1", "detector-2"];

class CommandLanes {
  constructor(outputs, marks) {
    Object.assign(this, { outputs, marks });
    this.height = outputs.reduce((sum, output) => sum + STRIP + LEGEND + 6 + LANE * output.lanes.length, marks.length ? MARK_ROW : 0);
  }

  draw(drawing, top) {
    const first = top;
    top += this.marks.length ? MARK_ROW : 0;
    for (const output of this.outputs) {
      drawing.text(output.source, GUTTER - 6, top + STRIP / 2, "ink");
      this.states(drawing, output.states, top);
      top += STRIP;
      const names = [...new Set(output.lanes.flatMap((lane) => lane.curves.map(([name]) => name)))];
      const colourOf = (name) => CURVE_COLOURS[names.indexOf(name) % CURVE_COLOURS.length];
      names.forEach((name, number) => drawing.text(`— ${name}`, GUTTER + 6 + 90 * number, top + 10, colourOf(name), "left"));
      top += LEGEND;
      for (const lane of output.lanes) {
        this.lane(drawing, lane, output.times, colourOf, top);
        top += LANE;
      }
      top += 6;
    }
    this.flags(drawing, first, top - 6);
  }

  // As many of the words as fit.
  label(drawing, words, x, y, room, name) {
    const fits = Math.floor(words.length * room / drawing.pen.measureText(words).width);
    if (fits >= words.length) drawing.text(words, x, y, name, "left");
    else if (fits > 8) drawing.text(`${words.slice(0, fits - 3)}…`, x, y, name, "left");
  }

  states(drawing, states, top) {
    const shown = states.filter(([from, to]) => to >= drawing.from && from <= drawing.to);
    // Faults come last, so that a brief one shows however far the view is zoomed out.
    for (const plain of [true, false]) {
      for (const [from, to, name, words] of shown.filter((state) => (state[2] === "commanding") === plain)) {
        const x = drawing.x(Math.max(from, drawing.from)), width = drawing.x(Math.min(to, drawing.to)) - x;
        drawing.box(name, x, top + 1, Math.max(width, 1), STRIP - 2);
        if (words && width > 30) this.label(drawing, words, x + 4, top + STRIP / 2, width - 8, "ink");
      }
    }
  }

  lane(drawing, { words, unit, low, high, curves }, allTimes, colourOf, top) {
    if (low === high) high = 1;
    const y = (value) => top + 9 + (LANE - 18) * (high - value) / (high - low);
    for (const value of [low, high]) drawing.text(+value.toPrecision(3), GUTTER - 6, y(value));
    drawing.text(words, 0, top + LANE / 2 - 7, "muted", "left");
    drawing.text(unit, 0, top + LANE / 2 + 7, "muted", "left");
    drawing.box("rule", GUTTER, y(0), drawing.inner, 1);
    for (const [name, clock, values] of curves) {
      const times = allTimes[clock];
      const rows = [Math.max(firstAtOrAfter(times, drawing.from) - 1, 0), Math.min(firstAtOrAfter(times, drawing.to) + 1, times.length)];
      drawing.curve(times, values, rows, y, colourOf(name), top, LANE);
    }
  }

  flags(drawing, top, bottom) {
    if (this.marks.length) drawing.text("log", GUTTER - 6, top + MARK_ROW / 2);
    const shown = this.marks.filter(([time]) => drawing.from <= time && time <= drawing.to);
    let free = 0;
    shown.forEach(([time, , kind, words], number) => {
      const [symbol, name] = MARKS[kind], x = drawing.x(time), start = Math.max(x + 3, Math.min(free, x + 27));
      const end = number + 1 < shown.length ? drawing.x(shown[number + 1][0]) : GUTTER + drawing.inner;
      drawing.box(name, x, top + 2, 1, Math.max(bottom - top, MARK_ROW) - 2);
      drawing.text(symbol, start, top + MARK_ROW / 2, name, "left");
      free = start + 12;
      // The mode's name before each parameter would leave no room for the values.
      this.label(drawing, kind === "settings" ? words.replace(/(^|, )\w+\./g, "$1") : words, start + 15, top + MARK_ROW / 2, end - start - 18, name);
    });
  }
}
