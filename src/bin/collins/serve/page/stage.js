// The middle of the page: one or two trees with their captions, and the legend.

import { badge, h, logarithm, refill } from "./dom.js";
import { modelTitle } from "./glossary.js";
import { Picture } from "./tree.js";

/** All of a tree is in view. If that makes it smaller than this, it can be zoomed, and then scrolls. */
const SMALL_SCALE = 0.8;
const ZOOMED_SCALE = 1.2;
const MOST_SCALE = 2.2;
const MOST_NARROW_SCALE = 1.3;
/** As in page.css: here the page fills the window, and does not scroll. */
const wide = matchMedia("(min-width: 56rem) and (min-height: 30rem)");

/** What to look for in the pictures, a sample of it, and what it means. */
const LEGEND = [
  [".head", "head", "word", "head word"],
  [".head-edges", "edge", "", "to the head child"],
  [".complement", "complement", "-C", "complement"],
  [".gap", "gap", "+gap", "holds a trace"],
  [".empty", "gap", "*T*", "trace of a moved phrase"],
  [".doubtful", "doubtful", "60%", "how sure, if in doubt"],
  [".wrong", "wrong", "XP", "not in the other tree"],
  [".forced", "forced", "", "forced phrase"],
];

const panes = document.getElementById("panes");
const legend = document.getElementById("legend");
const zoom = document.getElementById("zoom");
let pictures = [];
let isZoomed = false;

async function copy(text, source) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page from another machine has no clipboard object.
    const area = h("textarea.unseen", {}, text);
    source.after(area);
    area.select();
    const isCopied = document.execCommand("copy");
    area.remove();
    source.focus();
    return isCopied;
  }
  return true;
}

function copyButton(label, text) {
  const onclick = async ({ currentTarget: source }) => {
    source.dataset.result = (await copy(text, source)) ? "Copied" : "Failed";
    setTimeout(() => delete source.dataset.result, 1200);
  };
  return h("button", { type: "button", "aria-label": `Copy as ${label}`, onclick }, label);
}

function title({ wish, rank }, isCompared) {
  if (isCompared) return `${modelTitle(wish.model)}, ${wish.search}`;
  if (wish.phrases.length > 0) return rank === 0 ? "Forced" : `Forced, reading ${rank + 1}`;
  return rank === 0 ? "Best reading" : `Reading ${rank + 1}`;
}

function pane(tree, side, isCompared) {
  const score = tree.logprob === null
    ? h("span.warning", {}, "no whole parse: joined from pieces")
    : h("span.faint", { title: "The natural logarithm of the tree’s probability" }, `log p = ${logarithm(tree.logprob)}`);
  const copies = [copyButton("Brackets", tree.ptb), copyButton("LaTeX", tree.latex), copyButton("SVG", tree.svg)];
  return h("figure.pane", {},
    h("figcaption", {},
      h("span.title", {}, side !== null && badge(side), h("strong", {}, title(tree, isCompared)), score),
      h("span.copies", {}, h("span.faint", {}, "Copy"), copies),
      tree.warnings.map((warning) => h("p.warning", {}, warning))),
    h("div.frame"));
}

/** Two trees get one scale, and side by side their words stand on one line. */
function fit() {
  for (const picture of pictures) picture.alignWith(wide.matches ? pictures : [picture]);
  const fitting = Math.min(...pictures.map((picture) => picture.fittingScale(wide.matches)));
  const whole = Math.min(fitting, wide.matches ? MOST_SCALE : MOST_NARROW_SCALE);
  zoom.hidden = whole >= SMALL_SCALE;
  zoom.setAttribute("aria-pressed", isZoomed);
  for (const picture of pictures) picture.scale(isZoomed && !zoom.hidden ? ZOOMED_SCALE : whole);
}

export function showTrees(page) {
  const trees = page.view?.trees ?? [];
  const isCompared = page.state.sides.length === 2;
  refill(panes, trees.map((tree, side) => pane(tree, trees.length === 2 ? side : null, isCompared)));
  pictures = trees.map((tree, pane) => {
    const frame = panes.children[pane].querySelector(".frame");
    return new Picture(frame, tree, page.model(tree.wish.model), (selection) => page.select({ pane, ...selection }));
  });
  const entry = ([, kind, sample, meaning]) => h("li", {}, h(`span.sample.is-${kind}`, {}, sample), meaning);
  refill(legend, LEGEND.filter(([selector]) => panes.querySelector(selector)).map(entry));
  fit();
}

export function showSelection(selection) {
  pictures.forEach((picture, pane) => picture.show(selection?.pane === pane ? selection : null));
}

export function pointAt(pane, node) {
  pictures[pane]?.point(node);
}

export function focusTree(pane) {
  pictures[pane]?.svg.querySelector("[tabindex='0']").focus({ preventScroll: true });
}

zoom.addEventListener("click", () => {
  isZoomed = !isZoomed;
  fit();
  // The words are at the foot.
  for (const { frame } of pictures) frame.scrollTop = frame.scrollHeight;
});
new ResizeObserver(() => requestAnimationFrame(fit)).observe(panes);
