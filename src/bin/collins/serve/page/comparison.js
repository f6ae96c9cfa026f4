// The panel for two trees: which is more probable, and the events that decide it.

import { badge, h, logarithm, rounded } from "./dom.js";
import { eventEntry, symbolNotes } from "./events.js";
import { FACTORS, markedLabel, modelTitle } from "./glossary.js";
import { pointAt } from "./stage.js";

/** Likelier events than these are folded away. */
const MOST_EVENTS = 4;

/** An event that points at its node in the tree, while the pointer or the focus is on it. */
function pointingEntry(event, tree, side, places) {
  const node = tree.nodes[event.event.startsWith("p_top") ? 0 : places[event.node]];
  const head = node.head === null ? "" : `(${tree.tokens[node.head].text})`;
  const entry = eventEntry(event, { where: markedLabel(node) + head });
  for (const type of ["pointerenter", "focusin"]) entry.addEventListener(type, () => pointAt(side, node.number));
  for (const type of ["pointerleave", "focusout"]) entry.addEventListener(type, () => pointAt(side, null));
  return entry;
}

function ownEvents(events, tree, side, places) {
  const entries = events.map((event) => pointingEntry(event, tree, side, places));
  const folded = entries.length > MOST_EVENTS + 1 ? entries.splice(MOST_EVENTS) : [];
  const logprob = events.reduce((sum, event) => sum + event.logprob, 0);
  return h("section", {},
    h("h3.total", {}, h("span", {}, "Only in ", badge(side)), h("span.faint", {}, `log p = ${logarithm(logprob)}`)),
    entries,
    folded.length > 0 && h("details.more", {}, h("summary", {}, `${folded.length} more events`), folded));
}

function verdict(model, { margin, decided_by: decider }) {
  if (!decider) return h("p.verdict", {}, `${modelTitle(model)} finds the two equally probable.`);
  const [winner, loser] = margin > 0 ? [0, 1] : [1, 0];
  const odds = Math.exp(Math.abs(margin));
  const times = odds < 1.05 ? "barely more probable than " : [h("b", {}, rounded(odds), " times"), " as probable as "];
  return [
    h("p.verdict", {}, `${modelTitle(model)} finds `, badge(winner), " ", times, badge(loser), "."),
    h("p", {}, badge(loser), ` costs ${logarithm(Math.abs(margin))} more in log p, above all for ${FACTORS[decider[0]]}.`),
  ];
}

/** Why the fast search can pass over the more probable tree. */
function searchNote({ model, difference: { margin } }, trees) {
  const { wish, rank } = trees[margin > 0 ? 1 : 0];
  const wasPreferred = wish.model === model && wish.search === "fast" && rank === 0 && wish.phrases.length === 0;
  return wasPreferred && Math.abs(margin) > 1e-6 &&
    h("p.faint", {}, "The fast search chose the less probable tree, since it also listens to a network.");
}

function judgement(comparison, trees) {
  const { model, difference, error } = comparison;
  if (error) return h("p", {}, `${modelTitle(model)} cannot compare them: ${error}.`);
  return [verdict(model, difference), searchNote(comparison, trees)];
}

function evidence({ model, difference, places }, trees, isNamed) {
  return h("div.evidence", {},
    isNamed && h("h2", {}, `The events of ${modelTitle(model)}`),
    [difference.only_first, difference.only_second].map((events, side) => ownEvents(events, trees[side], side, places[side])));
}

const eventsOf = ({ difference }) => (difference ? [...difference.only_first, ...difference.only_second] : []);

export function comparisonPanel({ trees, comparisons }) {
  if (trees.every((tree) => tree.unshared.length === 0)) {
    const [a, b] = trees.map((tree) => tree.wish);
    const isForced = b.phrases.length > a.phrases.length;
    return [
      h("h2", {}, "The same brackets"),
      h("p", {}, isForced
        ? "The best reading has the forced phrases already, so they cost nothing."
        : "The two trees have the same phrases and tags. Try a harder sentence, or the next reading of one side."),
    ];
  }
  const telling = comparisons.filter((it) => it.error || eventsOf(it).length > 0);
  return [
    h("h2", {}, "What decides"),
    telling.length === 0 && h("p", {}, "No event does: the trees differ only in traces, or in marks that the models set aside."),
    telling.length === 2 && h("p.faint", {}, "Two models have different events, so each judges both trees."),
    telling.map((comparison) => judgement(comparison, trees)),
    telling.filter((it) => !it.error).map((comparison) => evidence(comparison, trees, comparisons.length === 2)),
    symbolNotes(telling.flatMap(eventsOf)),
  ];
}
