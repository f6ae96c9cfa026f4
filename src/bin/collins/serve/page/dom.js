// Making elements. Strings become text nodes, and never markup.

const isShown = (child) => child !== null && child !== undefined && child !== false;

/** `h("p.note", { onclick }, "text", child)`. An attribute that is false or undefined is left out. */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isShown(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter(isShown));
  return element;
}

export function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** Gives `parent` new children. The focus passes to the one with the same `data-key`. */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...children.flat(Infinity).filter(isShown));
  if (!focused) return;
  const heirs = [...parent.querySelectorAll("[data-key]")];
  const heir = heirs.find((it) => it.dataset.key === focused.dataset.key);
  (heir ?? parent).focus({ preventScroll: true });
}

/** One that is not `enabled` can still hold the focus, so that the keyboard keeps its place. */
export function button(label, { key, title, enabled = true }, act) {
  const attributes = { type: "button", "data-key": key, title, "aria-label": title };
  return h("button", { ...attributes, "aria-disabled": String(!enabled), onclick: () => enabled && act() }, label);
}

/** A menu of `[value, label]` pairs. */
export function menu(attributes, choices, chosen) {
  const option = ([value, label]) => h("option", { value, selected: value === chosen }, label);
  return h("select", attributes, choices.map(option));
}

/** A bar that is filled to `share`, from 0 to 1. */
export function bar(share) {
  const filled = h("span");
  filled.style.width = `${100 * Math.min(1, share)}%`;
  return h("span.bar", { "aria-hidden": "true" }, filled);
}

export function table(headings, rows) {
  const row = (tag, cells) => h("tr", {}, cells.map((cell) => h(tag, {}, cell)));
  return h("table", {}, h("thead", {}, row("th", headings)), h("tbody", {}, rows.map((cells) => row("td", cells))));
}

export const badge = (side) => h("span.badge", {}, "AB"[side]);

export const count = (number) => number.toLocaleString("en");

export const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);

export const logarithm = (value) => value.toFixed(2).replace("-", "−");

/** Two significant digits, with a power of ten where the number would be long. */
export function rounded(value) {
  if (value === 0 || (value >= 1e-4 && value < 1e6)) {
    return value.toLocaleString("en", { maximumSignificantDigits: 2 });
  }
  const [digits, power] = value.toExponential(1).split("e");
  return h("span.number", {}, `${digits}×10`, h("sup", {}, String(Number(power)).replace("-", "−")));
}
