// Joins the parts of the page.
import { byId, fill, make, set } from "./dom.js";
import { showFitting } from "./fit.js";
import { act, ask, enable, follow, hurry, link, toast } from "./link.js";
import { showOutputs } from "./operate.js";
import { showTuning } from "./tune.js";
import { showWatching } from "./watch.js";

const VIEWS = { fit: showFitting, watch: showWatching, tune: showTuning, record: showRecording };
let newestEntry;

function showRecording({ bag, journal, folder }) {
  set(byId("bag"), { textContent: `${bag.text[0].toUpperCase()}${bag.text.slice(1)}.`, className: `level-${bag.level}` });
  set(byId("note-help"), { textContent: bag.takes_notes ? "It goes into the bag, and on the report's timeline." : "Start a bag first." });
  set(byId("folder"), { textContent: `Files go to ${folder}` });
  enable(byId("start-bag"), !bag.is_ours);
  enable(byId("end-bag"), bag.is_ours);
  enable(byId("add-note"), bag.takes_notes);
  fill(byId("journal"), journal[0] ?? "", () => journal.map(({ time, text, is_fault }) =>
    make("li", { className: is_fault ? "fault" : "" }, make("small", {}, time), make("span", {}, text))));
}

function show(frame, view) {
  const others = frame.other_rigs.map((name) => `--namespace ${name}`).join(" or ");
  set(byId("namespace"), { textContent: `rig ${frame.namespace}` });
  set(byId("recording"), { hidden: !frame.bag.is_recording });
  set(byId("token"), { hidden: frame.may_act });
  set(byId("nothing"), {
    hidden: Object.keys(frame.legs).length > 0,
    textContent: `Waiting for a rig in the namespace ${frame.namespace}. ` +
      (others ? `Another is heard; for that one, start the dashboard with ${others}.` : "Check that it runs, with the same ROS_DOMAIN_ID."),
  });
  enable(byId("stop"));
  for (const button of document.querySelectorAll("[data-action^=save] button")) enable(button);
  showOutputs(frame);
  if (view === link.view) {
    for (const name in VIEWS) set(byId(name), { hidden: name !== view });
    VIEWS[view](frame);
  }
  const [entry = { number: 0 }] = frame.journal;
  if (entry.number > newestEntry) toast(entry.text, entry.is_fault);
  newestEntry = entry.number;
}

function choose(view) {
  link.view = view;
  history.replaceState(null, "", `?view=${view}${location.hash}`);
  for (const tab of document.querySelectorAll("[data-view]")) tab.setAttribute("aria-pressed", tab.dataset.view === view);
  hurry();
}

function stop() {
  ask("stop").then(hurry, (error) => toast(`NOT STOPPED: ${error.message}. Use the wired switch.`, true));
}

// On the touch itself: a finger that slides or stays down gives no click. A key does give one.
byId("stop").addEventListener("pointerdown", stop);
byId("stop").addEventListener("click", (event) => event.detail || stop());

for (const tab of document.querySelectorAll("[data-view]")) tab.addEventListener("click", () => choose(tab.dataset.view));
for (const form of document.querySelectorAll("[data-action]")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { action } = form.dataset;
    const done = await act(action, Object.fromEntries(new FormData(form)), form.querySelector("button"));
    if (done && !action.startsWith("save")) form.reset();
  });
}
byId("end-bag").addEventListener("click", ({ target }) => act("end_bag", {}, target));
byId("token").addEventListener("submit", (event) => {
  event.preventDefault();
  location.hash = `token=${event.target.querySelector("input").value.trim().replace(/.*token=/, "")}`;
  event.target.reset();
});

const asked = new URLSearchParams(location.search).get("view");
choose(Object.keys(VIEWS).includes(asked) ? asked : "fit");
follow(show);
