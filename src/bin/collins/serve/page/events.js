// One event of a derivation: what it says, how likely it is, and the counts behind that.

import { bar, count, h, percent, rounded, table } from "./dom.js";
import { FIELDS, OWN_SYMBOLS, distanceInWords } from "./glossary.js";

/** An event this improbable fills its bar, as a negative logarithm. */
const FULL_COST = 10;

function frameInWords(frame, side) {
  return frame === "{}" ? `No complement on the ${side}` : [`Wanted on the ${side}: `, h("b", {}, frame)];
}

function inWords({ factor, outcome, context }) {
  const chosen = h("b", {}, h("bdi", {}, outcome));
  switch (factor) {
    case "root": return ["The sentence is ", chosen];
    case "head": return ["The head child is ", chosen];
    case "gap": return ["The gap goes to the ", chosen];
    case "left-frame": return frameInWords(outcome, "left");
    case "right-frame": return frameInWords(outcome, "right");
    case "modifier": return outcome === "STOP" ? [chosen, ` on the ${context.side}`] : [`Next on the ${context.side}: `, chosen];
    case "word": return [`The ${context.M} is ${context.M === context.mt ? "" : "headed by "}`, chosen];
    default: return ["The tagger takes ", h("bdi", {}, context.w), " for ", chosen];
  }
}

/** `p_h(VP | S)`, with its subscript lowered. */
function formula({ event }) {
  const bracket = event.indexOf("(");
  return h("span.formula", {}, h("i", {}, "p"), h("sub", {}, event.slice(2, bracket)), event.slice(bracket));
}

/** A level is named by what it leaves out of the context, or by what it keeps if that is less. */
function levelName(event, level) {
  const own = level.context.split(",").filter((field) => field in event.context);
  const dropped = Object.keys(event.context).filter((field) => !own.includes(field));
  if (dropped.length === 0) return "all of it";
  if (dropped.length <= own.length) return `without ${dropped.join(", ")}`;
  return own.length === 0 ? "none of it" : `only ${own.join(", ")}`;
}

function levelRow(event, level) {
  const { count: seen, total, lambda, weight } = level;
  const evidence = total === 0 ? h("span.faint", {}, "never") : `${count(seen)} of ${count(total)}`;
  return [levelName(event, level), evidence, lambda.toFixed(2), h("span.share", {}, bar(weight), percent(weight))];
}

function field([name, value]) {
  const meaning = name === "distance" ? distanceInWords(value) : FIELDS[name];
  return h("li", {}, h("i", {}, name), " = ", h("b", {}, h("bdi", {}, value)), meaning && ` ${meaning}`);
}

function backOff(event) {
  if (event.levels.length === 0) {
    return h("p.faint", {}, "The word is too rare for counts, so the tagger judges by its spelling and its neighbours.");
  }
  return [
    h("ul.context", {}, Object.entries(event.context).map(field)),
    table(["Context", "Seen", "λ", "Weight"], event.levels.map((level) => levelRow(event, level))),
    h("p.faint", {}, "Each level of back-off looks at less of the context, and so has seen more cases. " +
      "It takes the share λ of the weight that is left."),
  ];
}

/** `where` names the node that takes the step, if that is not plain. */
export function eventEntry(event, { where, isOpen = false } = {}) {
  return h("details.event", { open: isOpen },
    h("summary", {},
      h("span.says", {}, where && h("span.where", {}, where), inWords(event)),
      h("span.probability", {}, event.probability >= 0.995 ? "≈ 1" : rounded(event.probability)),
      formula(event),
      bar(-event.logprob / FULL_COST)),
    h("div.back-off", {}, backOff(event)));
}

/** Explains the model's own symbols, if the events have any. */
export function symbolNotes(events) {
  const occurs = ([pattern]) => events.some(({ event }) => pattern.test(event));
  return OWN_SYMBOLS.filter(occurs).map(([, note]) => h("p.faint", {}, note));
}
