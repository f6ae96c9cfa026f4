// Questions to the service.

async function ask(path, fields, signal) {
  const request = fields ? { method: "POST", body: JSON.stringify(fields), signal } : {};
  let response, answer;
  try {
    response = await fetch(path, request);
    answer = await response.json();
  } catch (cause) {
    throw new Error("the service does not answer; is `collins serve` still running?", { cause });
  }
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** The nodes in the order of the picture's numbers: parents first, from left to right. */
function listNodes(node, parent, nodes) {
  Object.assign(node, { number: nodes.length, parent });
  nodes.push(node);
  for (const child of node.children) listNodes(child, node, nodes);
  return nodes;
}

export const askModels = () => ask("models");

export const askWord = (model, word) => ask("page/word", { model, word });

/** Each of the view's trees gets its `nodes`, and the `wish` that it answers, with the model by its listed name. */
export async function askView({ text, sentence }, wishes, signal) {
  const view = await ask("page/view", { text, sentence, first: wishes[0], second: wishes[1] }, signal);
  for (const [pane, tree] of view.trees.entries()) {
    Object.assign(tree, { nodes: listNodes(tree.tree, null, []), wish: { ...wishes[pane], model: tree.model } });
  }
  return view;
}
