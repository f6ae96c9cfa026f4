// The page: a change of its state goes into the address, is put to the service, and is shown.

import { comparisonPanel } from "./comparison.js";
import { button, h, refill } from "./dom.js";
import { EXAMPLES, FIRST_TEXT } from "./examples.js";
import { hints, overviewPanel } from "./overview.js";
import { phrasePanel } from "./phrase.js";
import { askModels, askView } from "./service.js";
import { focusTree, showSelection, showTrees } from "./stage.js";
import { atBest, readState, wishes, writeState } from "./state.js";
import { showToolbar, toggleComparison } from "./toolbar.js";
import { isToken } from "./tree.js";
import { wordsPanel } from "./words.js";

/** How long typing must pause before the text is parsed, in milliseconds. */
const FAST_PAUSE = 120;
const SLOW_PAUSE = 800;

const [input, stage, status, panel] = ["text", "stage", "status", "panel"].map((id) => document.getElementById(id));
let request = new AbortController();
let typing;

/** What the parts of the page share. `view` is the service's last answer, or null. */
const page = {
  models: [],
  state: null,
  view: null,

  model(name) {
    return this.models.find((model) => model.name === name);
  },

  /** Asks for other trees. The Back button undoes it. */
  change(changes) {
    this.state = { ...this.state, selection: null, ...changes };
    history.pushState(null, "", writeState(this.state));
    load();
  },

  select(selection) {
    this.state.selection = selection;
    showPanel();
    history.replaceState(null, "", writeState(this.state));
  },
};

/** The selection, unless the address has named a node or words that the trees lack. */
function validSelection() {
  const { selection } = page.state;
  const tree = page.view?.trees[selection?.pane];
  const fits = tree && (selection.node < tree.nodes.length || selection.end <= tree.tokens.length);
  if (!fits) return null;
  const node = tree.nodes[selection.node];
  return node && isToken(node) ? { pane: selection.pane, start: node.start, end: node.end } : selection;
}

function deselect() {
  const selection = validSelection();
  if (selection && panel.contains(document.activeElement)) focusTree(selection.pane);
  page.select(null);
}

function panelContents(selection) {
  if (!page.view) return hints();
  const { trees } = page.view;
  if (!selection) return trees.length === 2 ? comparisonPanel(page.view) : overviewPanel(page, trees[0]);
  const tree = trees[selection.pane];
  return [
    h("div.close", {}, button("×", { key: "close", title: "Close (Esc)" }, deselect)),
    selection.node === undefined ? wordsPanel(page, tree, selection) : phrasePanel(page, tree, tree.nodes[selection.node]),
  ];
}

function showPanel() {
  const selection = validSelection();
  showSelection(selection);
  refill(panel, panelContents(selection));
  panel.classList.toggle("has-selection", selection !== null);
  panel.scrollTop = 0;
}

function say(message) {
  status.textContent = message && message[0].toUpperCase() + message.slice(1);
}

async function load() {
  request.abort();
  const { signal } = (request = new AbortController());
  const { text } = page.state;
  document.title = text.trim() ? `${text} · collins` : "collins";
  stage.setAttribute("aria-busy", "true");
  showToolbar(page);
  let [view, failure] = [null, ""];
  try {
    if (text.trim()) view = await askView(page.state, wishes(page.state), signal);
  } catch (error) {
    failure = error.message;
  }
  if (signal.aborted) return;
  page.view = view;
  say(failure);
  showToolbar(page);
  showTrees(page);
  showPanel();
  stage.setAttribute("aria-busy", "false");
}

function followAddress() {
  clearTimeout(typing);
  const model = page.models.find((it) => it.default).name;
  page.state = readState(location.hash, { text: FIRST_TEXT, model });
  input.value = page.state.text;
  load();
}

function followInput() {
  clearTimeout(typing);
  if (input.value !== page.state.text) {
    page.state = { text: input.value, sentence: 0, sides: atBest(page.state.sides), phrases: [], selection: null };
    history.replaceState(null, "", writeState(page.state));
  }
  load();
}

function listen() {
  addEventListener("popstate", followAddress);
  addEventListener("keydown", (event) => event.key === "Escape" && deselect());
  input.addEventListener("input", () => {
    const isFast = page.state.sides.every(({ search }) => search === "fast");
    clearTimeout(typing);
    typing = setTimeout(followInput, isFast ? FAST_PAUSE : SLOW_PAUSE);
  });
  document.getElementById("ask").addEventListener("submit", (event) => {
    event.preventDefault();
    followInput();
  });
  document.getElementById("compare").addEventListener("click", () => toggleComparison(page));
  const link = ([title, parameters]) => h("a", { href: `#${new URLSearchParams(parameters)}` }, title);
  refill(document.getElementById("examples"), h("span.faint", {}, "Examples"), EXAMPLES.map(link));
}

try {
  page.models = await askModels();
  listen();
  followAddress();
} catch (error) {
  say(error.message);
}
