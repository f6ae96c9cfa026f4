// A tree's picture, as the service drew it, made to answer to the pointer and the keyboard.

import { shape } from "./dom.js";
import { gloss, markedLabel, wordsOf } from "./glossary.js";

export const isToken = (node) => node.word !== undefined && node.end > node.start;

/** The node that an arrow key leads to. Words lead to words, whatever their phrases. */
function neighbour(tree, node, key) {
  if (key === "ArrowUp") return node.parent;
  if (key === "ArrowDown") return node.children.find((child) => child.head === node.head) ?? node.children[0];
  const step = key === "ArrowLeft" ? -1 : 1;
  const row = node.word === undefined ? (node.parent?.children ?? []) : tree.nodes.filter((it) => it.word !== undefined);
  return row[row.indexOf(node) + step];
}

export class Picture {
  /** Where a range of words began, and whether the mouse is still drawing it. */
  #anchor = null;
  #isDragging = false;

  /** Puts the picture in `frame`, which must be in the page. `select` gets `{ node }` or `{ start, end }`. */
  constructor(frame, tree, model, select) {
    Object.assign(this, { frame, tree, select });
    this.svg = new DOMParser().parseFromString(tree.picture, "image/svg+xml").documentElement;
    this.svg.setAttribute("role", "group");
    this.svg.setAttribute("aria-label", "The tree. Arrow keys move in it, and with Shift select words.");
    frame.append(this.svg);
    this.groups = [...this.svg.querySelectorAll(".node")];
    // Everything is measured before anything is changed, so that the page is laid out only once.
    const columns = this.groups.map((group) => group.getBBox());
    this.wordBoxes = tree.nodes.filter(isToken).map((node) => this.groups[node.number].querySelector(".word").getBBox());
    this.above = Number(this.svg.querySelector(".word").getAttribute("y"));
    this.below = this.svg.viewBox.baseVal.height - this.above;
    for (const node of tree.nodes) this.#equip(node, columns[node.number], model);
    this.band = shape("rect", { class: "band", rx: 4 });
    this.svg.querySelector(".ground").after(this.band);
    for (const phrase of tree.wish.phrases) this.#underline(phrase);
    this.svg.addEventListener("pointerleave", () => (this.#isDragging = false));
  }

  #equip(node, { x, y, width, height }, model) {
    const group = this.groups[node.number];
    const meaning = [markedLabel(node), gloss(node.label, model)].filter(Boolean).join(", ");
    const tooltip = shape("title", {});
    tooltip.textContent = meaning;
    group.append(shape("rect", { class: "target", x: x - 4, y: y - 2, width: width + 8, height: height + 4 }), tooltip);
    group.classList.toggle("complement", node.complement);
    group.classList.toggle("gap", Boolean(node.gap));
    group.classList.toggle("empty", node.start === node.end);
    group.setAttribute("role", "button");
    group.setAttribute("aria-label", `${meaning}: ${wordsOf(this.tree, node)}`);
    group.addEventListener("click", (event) => {
      this.#choose(node, event.shiftKey);
      this.#reveal(node);
    });
    group.addEventListener("keydown", (event) => this.#press(node, event));
    group.addEventListener("pointerdown", (event) => {
      this.#isDragging = isToken(node) && event.pointerType === "mouse";
      if (this.#isDragging && !event.shiftKey) this.#anchor = node.start;
    });
    group.addEventListener("pointerenter", (event) => {
      if (this.#isDragging && event.buttons === 1 && isToken(node)) this.#choose(node, true);
    });
  }

  #choose(node, isExtending) {
    if (!isToken(node)) {
      this.#anchor = null;
      this.select({ node: node.number });
      return;
    }
    if (!isExtending || this.#anchor === null) this.#anchor = node.start;
    this.select({ start: Math.min(this.#anchor, node.start), end: Math.max(this.#anchor, node.start) + 1 });
  }

  #press(node, event) {
    const isArrow = event.key.startsWith("Arrow") && !event.altKey && !event.metaKey;
    if (!isArrow && event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    const isExtending = event.shiftKey && isToken(node);
    let next = isArrow ? neighbour(this.tree, node, event.key) : node;
    while (isExtending && next?.word !== undefined && !isToken(next)) next = neighbour(this.tree, next, event.key);
    if (!next) return;
    if (isExtending) this.#anchor ??= node.start;
    this.groups[next.number].focus({ preventScroll: true });
    this.#choose(next, isExtending);
    this.#reveal(next);
  }

  /** On a narrow screen the panel may have come up over the node. */
  #reveal(node) {
    this.groups[node.number].scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** The box around a range of words. */
  #around({ start, end }) {
    const [first, last] = [this.wordBoxes[start], this.wordBoxes[end - 1]];
    return { x: first.x - 4, y: first.y - 2, width: last.x + last.width - first.x + 8, height: first.height + 4 };
  }

  #underline(phrase) {
    const { x, y, width, height } = this.#around(phrase);
    const inner = this.tree.wish.phrases.filter((it) => it !== phrase && phrase.start <= it.start && it.end <= phrase.end);
    const depth = 4 + 3 * Math.min(inner.length, 2);
    this.svg.append(shape("path", { class: "forced", d: `M${x} ${y + height - 2}v${depth}h${width}v${-depth}` }));
  }

  /** Marks the selection, if there is one here, and has the Tab key stop at it. */
  show(selection) {
    const isWords = selection?.start !== undefined;
    const isSelected = (node) =>
      isWords ? isToken(node) && selection.start <= node.start && node.start < selection.end : node.number === selection?.node;
    const selected = this.tree.nodes.filter(isSelected).map((node) => this.groups[node.number]);
    const stop = this.groups.find((it) => it === document.activeElement) ?? selected[0] ?? this.groups[0];
    for (const group of this.groups) {
      group.classList.toggle("selected", selected.includes(group));
      group.setAttribute("aria-pressed", selected.includes(group));
      group.tabIndex = group === stop ? 0 : -1;
    }
    const range = isWords ? selection : this.tree.nodes[selection?.node];
    const box = range && range.start < range.end ? this.#around(range) : { width: 0 };
    for (const [name, value] of Object.entries(box)) this.band.setAttribute(name, value);
  }

  /** Points at one node, or at none. */
  point(number) {
    this.groups.forEach((group, own) => group.classList.toggle("pointed", own === number));
  }

  /** Adds room above and below, until it is as high as the highest of `pictures` on both sides of the words. */
  alignWith(pictures) {
    const above = Math.max(...pictures.map((it) => it.above));
    const below = Math.max(...pictures.map((it) => it.below));
    this.svg.setAttribute("viewBox", `0 ${this.above - above} ${this.svg.viewBox.baseVal.width} ${above + below}`);
  }

  /** The greatest scale at which all of it is in view. */
  fittingScale(isHeightBound) {
    const { width, height } = this.svg.viewBox.baseVal;
    const across = (this.frame.offsetWidth - 2) / width;
    return isHeightBound ? Math.min(across, Math.max(this.frame.offsetHeight - 2, 1) / height) : across;
  }

  scale(factor) {
    const { width, height } = this.svg.viewBox.baseVal;
    this.svg.setAttribute("width", width * factor);
    this.svg.setAttribute("height", height * factor);
  }
}
