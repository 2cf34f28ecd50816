// Whatever comes from the rig or a user enters the page as text, through these.
export const byId = (id) => document.getElementById(id);
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
export const sentence = (words) => capital(words).replace(/([^.?])$/, "$1.");

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child || child === 0));
  return element;
}

// Sets only what differs: an untouched page costs the browser nothing.
export function set(element, properties) {
  for (const [name, value] of Object.entries(properties)) if (element[name] !== value) element[name] = value;
}

// Builds the children anew when `key` differs from the last time.
const keys = new WeakMap();
export function fill(element, key, children) {
  if (keys.get(element) === JSON.stringify(key)) return;
  keys.set(element, JSON.stringify(key));
  element.replaceChildren(...children());
}
