// Shows one recording at a time, unpacks its signals when it is first shown, and handles zooming.
const UNKNOWN = -32768, SHORTEST_VIEW_S = 0.2, FIRST_VIEW_S = 10;

async function inflate(text) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

async function unpack({ step, data }) {
  const counts = new Int16Array(await inflate(data));
  return new Float32Array(counts).map((count) => (count === UNKNOWN ? NaN : count * step));
}

async function unpackTimes(stepsMs) {
  let totalMs = 0;
  return new Float64Array(await inflate(stepsMs)).map((step) => (totalMs += step) / 1000);
}

async function unpackCommands({ outputs = [], marks = [] }, side) {
  outputs = outputs.filter((output) => output.side === side);
  for (const output of outputs) {
    output.times = await Promise.all(output.stepsMs.map(unpackTimes));
    for (const curve of output.lanes.flatMap((lane) => lane.curves)) curve[2] = await unpack(curve[2]);
  }
  return new CommandLanes(outputs, marks.filter((mark) => !mark[1] || mark[1] === side));
}

async function unpackLeg({ side, stepsMs, rates, rows, day }) {
  const times = await unpackTimes(stepsMs);
  rates = await Promise.all(Object.entries(rates).map(async ([segment, packed]) => [segment, await unpack(packed)]));
  for (const row of rows) {
    for (const name of ["phase", "cycle", "confidence"]) row[name] &&= await unpack(row[name]);
  }
  for (const name in day) day[name] = await unpack(day[name]);
  // A few wild samples must not flatten the rest.
  const sizes = rates.map(([, values]) => values.filter(Number.isFinite).map(Math.abs).sort());
  const largest = Math.max(1, ...sizes.map((sorted) => sorted[Math.floor(0.9995 * sorted.length)] || 0));
  return { side, times, rates, rows, day, largestRate: 50 * Math.ceil(largest / 50) };
}

async function startViewer(article) {
  const canvas = article.querySelector("canvas"), output = article.querySelector("output");
  const data = JSON.parse(article.querySelector("script").textContent);
  const legs = await Promise.all(data.legs.map(unpackLeg));
  for (const leg of legs) leg.below = await unpackCommands(data, leg.side);
  const span = [data.span[0], Math.max(data.span[1], data.span[0] + SHORTEST_VIEW_S)];
  let view, frame, grabbed;

  function show(from, length) {
    length = Math.min(Math.max(length, SHORTEST_VIEW_S), span[1] - span[0]);
    from = Math.min(Math.max(from, span[0]), span[1] - length);
    view = [from, from + length];
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      if (!canvas.clientWidth) return;
      new Drawing(canvas, legs, data.tasks, span, view);
      output.value = `${view[0].toFixed(2)} to ${view[1].toFixed(2)} s`;
    });
  }
  const length = () => view[1] - view[0];
  const share = (event) => (event.offsetX - GUTTER) / (canvas.clientWidth - GUTTER - EDGE);
  const move = (lengths) => show(view[0] + lengths * length(), length());
  function zoom(factor, around = 0.5) {
    const next = Math.max(length() * factor, SHORTEST_VIEW_S);
    show(view[0] + around * (length() - next), next);
  }
  function drag(event) {
    if (grabbed === "overview") show(span[0] + share(event) * (span[1] - span[0]) - length() / 2, length());
    else if (grabbed !== undefined) show(grabbed - share(event) * length(), length());
  }
  const actions = { in: () => zoom(0.5), out: () => zoom(2), all: () => show(span[0], Infinity) };
  const keys = { "+": actions.in, "=": actions.in, "-": actions.out, ArrowLeft: () => move(-0.2), ArrowRight: () => move(0.2) };

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) move(event.deltaX / canvas.clientWidth);
    else zoom(Math.exp(event.deltaY / 400), share(event));
  }, { passive: false });
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    grabbed = event.offsetY > canvas.clientHeight - OVERVIEW ? "overview" : view[0] + share(event) * length();
    drag(event);
  });
  canvas.addEventListener("pointermove", drag);
  canvas.addEventListener("lostpointercapture", () => { grabbed = undefined; });
  canvas.addEventListener("dblclick", actions.all);
  canvas.addEventListener("keydown", (event) => keys[event.key]?.());
  article.addEventListener("click", ({ target: { dataset } }) => {
    actions[dataset.act]?.();
    if (dataset.from) {
      const stride = dataset.to - dataset.from;
      show(dataset.from - stride, 3 * stride);
      canvas.scrollIntoView({ block: "center" });
    }
  });
  show(data.firstStride - 1, FIRST_VIEW_S);
  new ResizeObserver(() => move(0)).observe(canvas);
}

const started = new Set();

function showChosenRecording() {
  const articles = [...document.querySelectorAll("article")];
  const chosen = articles.find((article) => `#${article.id}` === location.hash) ?? articles[0];
  for (const article of articles) article.hidden = article !== chosen;
  for (const link of document.querySelectorAll("nav a")) link.setAttribute("aria-current", link.hash === `#${chosen.id}`);
  if (location.hash) chosen.scrollIntoView();
  if (!started.has(chosen)) startViewer(chosen);
  started.add(chosen);
}

addEventListener("hashchange", showChosenRecording);
showChosenRecording();
