// Draws the legs' signals for one stretch of time. The work is bounded by the samples in view.
const GUTTER = 92, EDGE = 8, TITLE = 22, RATES = 104, STRIP = 19, CYCLE = 62, AXIS = 26, OVERVIEW = 20;
const PHASES = [null, "initial_stance", "terminal_stance", "swing", "stance"];
const EVENT_MARKS = [null, "▼", "◆", "▲"];
const style = getComputedStyle(document.documentElement);
const colours = {};
const colour = (name) => (colours[name] ??= style.getPropertyValue(`--${name}`));

function firstAtOrAfter(times, time) {
  let low = 0, high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] < time) low = middle + 1; else high = middle;
  }
  return low;
}

class Drawing {
  constructor(canvas, legs, tasks, span, view) {
    this.tasks = tasks;
    const legHeight = (leg) => TITLE + (leg.rates.length ? RATES : 0) + STRIP * (leg.rows.length + (leg.day.mode ? 3 : 2)) + CYCLE + 18 + (leg.below?.height ?? 0);
    this.width = canvas.clientWidth;
    this.height = legs.reduce((sum, leg) => sum + legHeight(leg), AXIS + OVERVIEW);
    canvas.style.height = `${this.height}px`;
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = "12px system-ui, sans-serif";
    this.pen.textBaseline = "middle";
    this.inner = this.width - GUTTER - EDGE;
    [this.from, this.to] = view;
    this.axis();
    legs.reduce((top, leg) => (this.leg(leg, top), top + legHeight(leg)), 0);
    this.overview(span);
  }

  x(time) { return GUTTER + (time - this.from) / (this.to - this.from) * this.inner; }

  text(words, x, y, name = "muted", align = "right") {
    Object.assign(this.pen, { fillStyle: colour(name), textAlign: align }).fillText(words, x, y);
  }

  box(name, x, y, width, height) {
    Object.assign(this.pen, { fillStyle: colour(name) }).fillRect(x, y, width, height);
  }

  axis() {
    const rough = (this.to - this.from) / (this.inner / 90), power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    const bottom = this.height - AXIS - OVERVIEW;
    for (let tick = Math.ceil(this.from / step); tick * step <= this.to; tick++) {
      this.box("rule", this.x(tick * step), TITLE, 1, bottom - TITLE);
      this.text(+(tick * step).toFixed(3), this.x(tick * step), bottom + 8, "muted", "center");
    }
    this.text("Time (s)", GUTTER - 24, bottom + 8);
  }

  overview([start, end]) {
    const top = this.height - OVERVIEW + 4, scale = this.inner / (end - start);
    this.text("All", GUTTER - 24, top + 6);
    this.box("rule", GUTTER, top, this.inner, 12);
    this.box("detector-0", GUTTER + (this.from - start) * scale, top, Math.max((this.to - this.from) * scale, 3), 12);
  }

  leg(leg, top) {
    const rows = [Math.max(firstAtOrAfter(leg.times, this.from) - 1, 0), Math.min(firstAtOrAfter(leg.times, this.to) + 1, leg.times.length)];
    this.text(leg.side === "left" ? "Left leg" : "Right leg", 0, top + 10, leg.side, "left");
    top += TITLE;
    if (leg.rates.length) {
      const y = (rate) => top + RATES / 2 - 2 - rate / leg.largestRate * (RATES / 2 - 6);
      for (const rate of [-leg.largestRate, 0, leg.largestRate]) this.text(rate, GUTTER - 6, y(rate));
      this.box("rule", GUTTER, y(0), this.inner, 1);
      this.text("°/s", 0, y(0), "muted", "left");
      leg.rates.forEach(([segment, values], number) => {
        this.text(`— ${segment} pitch rate`, GUTTER + 130 * number, top - 12, segment, "left");
        this.curve(leg.times, values, rows, y, segment, top, RATES);
      });
      top += RATES;
    }
    for (const row of leg.rows) {
      this.text(row.name, GUTTER - 6, top + STRIP / 2, row.colour);
      this.strip(leg.times, row, rows, top);
      top += STRIP;
    }
    const { contact, task, mode, incline_rad: incline } = leg.day;
    this.text("contact", GUTTER - 6, top + STRIP / 2);
    this.columns(leg.times, rows, (x, index) => this.box("contact", x, top + STRIP - 1, 1, (2 - STRIP) * contact[index]));
    for (const [name, values] of mode ? [["mode", mode], ["task", task]] : [["task", task]]) {
      top += STRIP;
      this.text(name, GUTTER - 6, top + STRIP / 2);
      this.taskStrip(leg.times, values, values === task && incline, rows, top);
    }
    top += STRIP + 6;
    const y = (share) => top + CYCLE * (1 - share);
    this.text("— cycle", GUTTER - 6, top + CYCLE / 2 - 8);
    this.text("confidence", GUTTER - 6, top + CYCLE / 2 + 8);
    const confidence = leg.rows.find((row) => row.confidence).confidence;
    this.columns(leg.times, rows, (x, index) => this.box("confidence", x, y(confidence[index]), 1, CYCLE * confidence[index]));
    for (const row of [...leg.rows].reverse()) {
      this.pen.setLineDash(row.name === "reference" && rows[1] - rows[0] < 4 * this.inner ? [4, 3] : []);
      this.curve(leg.times, row.cycle, rows, y, row.colour, top - 1, CYCLE + 2);
    }
    this.pen.setLineDash([]);
    leg.below?.draw(this, top + CYCLE + 6);
  }

  // Calls back with the latest sample at each column of pixels, except in a gap.
  columns(times, [first, end], each) {
    const step = (this.to - this.from) / this.inner;
    for (let column = 0; column < this.inner && first < end; column++) {
      const time = this.from + (column + 0.5) * step, index = firstAtOrAfter(times, time) - 1;
      if (index >= 0 && time - times[index] < 0.25 + step) each(GUTTER + column, index);
    }
  }

  taskStrip(times, values, incline, rows, top) {
    const spells = [];
    this.columns(times, rows, (x, index) => {
      const task = this.tasks[values[index]];
      if (values[index]) this.box(`task-${task}`, x, top + 1, 1, STRIP - 2);
      if (spells.at(-1)?.task !== task || !spells.length) spells.push({ task, from: x, indices: [] });
      spells.at(-1).indices.push(index);
    });
    for (const { task = "", from, indices } of spells) {
      const degrees = incline && /^(ramp|stairs)/.test(task) ? Math.round(incline[indices[indices.length >> 1]] * 180 / Math.PI) : NaN;
      const words = task.replace("_", " ") + (Number.isNaN(degrees) ? "" : ` ${Math.abs(degrees)}°`);
      if (this.pen.measureText(words).width + 6 < indices.length) this.text(words, from + 4, top + STRIP / 2, "ink", "left");
    }
  }

  strip(times, row, rows, top) {
    // A column stacks the shares of its samples' phases: one sample of many would draw strides that are not there.
    let next = rows[0];
    this.columns(times, rows, (x, last) => {
      const first = Math.min(next, last), counts = PHASES.map(() => 0);
      for (let index = first; index <= last; index++) counts[row.phase[index] || 0]++;
      next = last + 1;
      let y = top + 1;
      PHASES.forEach((name, phase) => {
        const height = (STRIP - 2) * counts[phase] / (next - first);
        if (name && height) this.box(name, x, y, 1, height);
        y += height;
      });
    });
    const shown = row.events.filter(([time]) => this.from <= time && time <= this.to);
    if (shown.length > this.inner / 8) return;
    for (const [time, event] of shown) this.text(EVENT_MARKS[event], this.x(time), top + STRIP / 2, "ink", "center");
  }

  // Where many samples share a column of pixels, a bar spans them, so that no peak is lost.
  curve(times, values, [first, end], y, name, top, height) {
    const pen = this.pen, dense = end - first > 4 * this.inner;
    pen.save();
    pen.beginPath();
    pen.rect(GUTTER, top, this.inner, height);
    pen.clip();
    pen.beginPath();
    pen.strokeStyle = pen.fillStyle = colour(name);
    pen.lineWidth = 1.3;
    pen.globalAlpha = dense ? 0.7 : 1;
    let column = NaN, low = 0, high = 0, joined = false;
    for (let index = first; index < end; index++) {
      const x = this.x(times[index]), value = values[index];
      if (Number.isNaN(value)) {
        joined = false;
      } else if (!dense) {
        if (joined && times[index] - times[index - 1] < 0.25) pen.lineTo(x, y(value)); else pen.moveTo(x, y(value));
        joined = true;
      } else {
        if (Math.floor(x) !== column) {
          pen.fillRect(column, y(high), 1, Math.max(y(low) - y(high), 1));
          column = Math.floor(x);
          low = high = joined ? values[index - 1] : value;
        }
        low = Math.min(low, value);
        high = Math.max(high, value);
        joined = true;
      }
    }
    pen.stroke();
    pen.restore();
  }
}
