// Each example is a title, and the parameters of its address.

export const FIRST_TEXT = "I saw a girl with a telescope.";

export const EXAMPLES = [
  ["Model 1: heads", { text: "We heard that the plan failed.", model: "1" }],
  ["Model 2: complements", { text: "She gave the boy a book yesterday.", model: "2" }],
  ["Model 3: traces", { text: "I read the book that she wrote.", model: "3" }],
  ["Two readings", { text: FIRST_TEXT, model: "2", reading: "2" }],
  ["A garden path", { text: "The old man the boats.", model: "2", force: "3-5:VP" }],
  ["Two models", { text: "I believe John the baker left.", model: "1", model2: "2" }],
  ["Two searches", { text: "Yesterday the committee the mayor chose met for the first time.", model: "2", model2: "2", search2: "pure" }],
  ["日本語", { text: "太郎が花子に本をあげた。", model: "japanese" }],
  ["日本語: 連体節", { text: "私は母が作ったケーキを食べた。", model: "japanese" }],
];
