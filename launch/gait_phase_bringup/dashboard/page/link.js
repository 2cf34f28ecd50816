// The page's line to the dashboard: it asks for frames one at a time, and sends actions.
import { byId, sentence, set } from "./dom.js";

// More frames a second would take the time from a rig that shares the browser's computer.
const PERIOD_MS = 200, HURRIED_MS = 20, HURRY_FOR_MS = 600, LOST_AFTER_MS = 800, GIVE_UP_MS = 1500;

export const link = { frame: null, view: "" };
let lostTimer, toastTimer, hurriedUntil = 0, wake = () => {};

const token = () => new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
const headers = () => ({ Authorization: `Bearer ${encodeURIComponent(token())}` });

export function toast(words, isFault) {
  set(byId("toast"), { textContent: words, className: isFault ? "fault" : "", hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => set(byId("toast"), { hidden: true }), isFault ? 10000 : 4000);
}

function lose() {
  document.body.classList.add("lost");
  set(byId("lost-title"), { textContent: "No connection" });
}

export function hurry() {
  hurriedUntil = performance.now() + HURRY_FOR_MS;
  wake();
}

export async function follow(show) {
  // A hidden page's timers sleep, so what it holds is old when it comes back.
  document.addEventListener("visibilitychange", () => (document.hidden ? lose() : wake()));
  for (;;) {
    const asked = performance.now(), view = link.view, giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), GIVE_UP_MS);
    const frame = await fetch(`api/frame?view=${view}`, { headers: headers(), signal: giveUp.signal })
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    clearTimeout(timer);
    // A frame's age counts from the request, so one that was slow on its way is not shown.
    const lifeMs = asked + LOST_AFTER_MS - performance.now();
    if (!frame || lifeMs <= 0 || document.hidden) {
      lose();
    } else {
      try {
        show((link.frame = frame), view);
        clearTimeout(lostTimer);
        lostTimer = setTimeout(lose, asked + LOST_AFTER_MS - performance.now());
        document.body.classList.remove("lost");
      } catch (error) {
        reportError(error);
      }
    }
    const period = performance.now() < hurriedUntil ? HURRIED_MS : frame ? PERIOD_MS : 2 * PERIOD_MS;
    await new Promise((resolve) => setTimeout((wake = resolve), asked + period - performance.now()));
  }
}

// Throws an Error that says why it was refused.
export async function ask(action, values = {}) {
  const body = JSON.stringify({ ...values, seen_s: link.frame?.now_s });
  const response = await fetch(`api/${action}`, { method: "POST", headers: headers(), body }).catch(() => {
    throw new Error("the dashboard did not answer");
  });
  const answer = await response.json().catch(() => ({ error: `the dashboard failed with status ${response.status}` }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

// Whether it was done. `button` takes no second press meanwhile.
export async function act(action, values, button) {
  if (button.ariaBusy === "true") return false;
  button.ariaBusy = "true";
  try {
    await ask(action, values);
    return true;
  } catch (error) {
    toast(sentence(error.message), true);
    return false;
  } finally {
    button.ariaBusy = "false";
    hurry();
  }
}

export const enable = (button, condition = true) => set(button, { disabled: !(link.frame.may_act && condition) });
