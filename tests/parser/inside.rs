use serde_json::Value;

use crate::{fixtures, run, run_in};

fn sum(events: &Value) -> f64 {
    events
        .as_array()
        .unwrap()
        .iter()
        .map(|event| event["logprob"].as_f64().unwrap())
        .sum()
}

#[test]
fn events_sum_to_the_parsers_score_for_a_sentence_and_for_its_tree() {
    let text = "The zorblax that IBM bought, sadly, closed last week.\nShe wanted to leave.\n";
    for model in ["1", "2", "3", "best"] {
        let parses = run(&format!("parse --model {model} --format json"), text).json();
        let trees: String = parses
            .iter()
            .map(|parse| format!("{}\n", parse["ptb"].as_str().unwrap()))
            .collect();
        let of_text = run(
            &format!("explain --model {model} --json --input text"),
            text,
        )
        .json();
        let of_trees = run(&format!("explain --model {model} --json"), &trees).json();
        for explained in [of_text, of_trees] {
            assert_eq!(explained.len(), 2);
            for (parse, explained) in parses.iter().zip(explained) {
                assert!(
                    (sum(&explained["events"]) - parse["logprob"].as_f64().unwrap()).abs() < 1e-6,
                    "{model}: {parse}"
                );
            }
        }
    }
}

#[test]
fn two_readings_show_only_what_differs() {
    let [first, second] = run("explain --json telescope.mrg", "")
        .json()
        .try_into()
        .unwrap();
    let difference = &second["difference"];
    let margin = first["logprob"].as_f64().unwrap() - second["logprob"].as_f64().unwrap();
    assert!(
        (sum(&difference["only_first"]) - sum(&difference["only_second"]) - margin).abs() < 1e-9
    );
    let shown = run("explain telescope.mrg", "").ok();
    assert!(
        shown.contains("p_r(PP(IN) | VP, VBD, saw") && shown.contains("p_r(PP(IN) | NP, NPB, girl"),
        "{shown}"
    );
    assert!(
        shown.contains("The model prefers tree") && !shown.contains("p_h(VP | S"),
        "{shown}"
    );
}

#[test]
fn tells_a_search_error_from_a_model_error() {
    let verdicts = |options: &str, trees: &str| -> Vec<Value> {
        run(&format!("explain --json{options}"), trees)
            .json()
            .iter()
            .map(|found| found["verdict"].clone())
            .collect()
    };
    assert_eq!(
        verdicts(
            "",
            "(S (NP-SBJ (PRP It)) (VP (VBZ works)))\n(NP (NN dog) (PP (DT the)))"
        ),
        ["correct", "model_error"]
    );
    // Where the narrowest search misses the beam's better tree, that is the search's fault.
    let text = "Time flies like an arrow but fruit flies like a banana.\nThe old man the boats near the bank that the river runs by.\n\
                Police help dog bite victim while man eating shark waits.\nThe horse raced past the barn fell over a fence near town.";
    let [narrow, beam] = ["--effort 0.01", "--search beam"]
        .map(|option| run(&format!("parse --format json {option}"), text).json());
    let missed = narrow
        .iter()
        .zip(&beam)
        .filter(|(a, b)| a["logprob"].as_f64() < b["logprob"].as_f64() && a["ptb"] != b["ptb"]);
    let trees: Vec<_> = missed
        .map(|(_, better)| better["ptb"].as_str().unwrap())
        .collect();
    assert_eq!(
        verdicts(" --effort 0.01", &trees.join("\n")),
        vec!["search_error"; trees.len()]
    );
}

#[test]
fn the_reranker_gives_its_reasons_and_history_its_levels() {
    let explained = run(
        "explain --model best --json --input text",
        "I saw a girl with a telescope.",
    )
    .json()
    .remove(0);
    let features = explained["reranker"]["features"].as_array().unwrap();
    assert!(
        features
            .iter()
            .any(|reason| reason["feature"] == "log-probability")
    );
    assert!(
        explained["events"]
            .to_string()
            .contains("P,H,t,distance,SC,M1")
    );
    assert!(
        run(
            "explain --model best --no-rerank --json --input text",
            "It works."
        )
        .json()[0]
            .get("reranker")
            .is_none()
    );
}

#[test]
fn a_page_keeps_words_as_text() {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &[
            "explain",
            "--tree",
            "(NP (NN <script>) (NN &))",
            "--html",
            "why.html",
        ],
        "",
    )
    .ok();
    let page = std::fs::read_to_string(folder.path().join("why.html")).unwrap();
    assert!(page.matches("<script>").count() == 1 && page.contains("&lt;script&gt;"));
}

#[test]
fn inspect_answers_with_the_treebanks_counts() {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &["train", fixtures().join("toy.mrg").to_str().unwrap()],
        "",
    )
    .ok();
    let ask = |query: &str| {
        run_in(
            folder.path(),
            &format!("inspect {query}").split(' ').collect::<Vec<_>>(),
            "",
        )
    };
    let summary = ask("--json").json().remove(0);
    assert_eq!(
        (&summary["model"], &summary["training"]["trees"]),
        (&2.into(), &24.into())
    );
    let tags = ask("--json --tags Bought").json().remove(0);
    assert_eq!(
        tags["tags"],
        serde_json::json!([{"tag": "VBD", "count": 7, "probability": 1.0}])
    );
    let frames = ask("--json --frames bought --parent VP --side right")
        .json()
        .remove(0);
    assert_eq!(
        (
            &frames[0]["outcomes"][0]["outcome"],
            &frames[0]["outcomes"][0]["count"]
        ),
        (&"{NP-C}".into(), &6.into())
    );
    let modifiers = ask("--json --modifiers bought --parent VP --side right")
        .json()
        .remove(0);
    assert!(
        modifiers[0]["outcomes"][0]["outcome"]
            .as_str()
            .unwrap()
            .starts_with("NP-C(")
    );
    assert!(
        ask("--dump root")
            .ok()
            .lines()
            .any(|line| line.starts_with("S\tVBD\t24\t24\t1\t"))
    );
    assert_eq!(
        (ask("--frames zebra").status, ask("--dump rules").status),
        (1, 2)
    );
}

#[test]
fn a_dump_holds_no_formula() {
    let folder = tempfile::tempdir().unwrap();
    let trees = "(S (VB Add) (NN =2*3) (NN +a) (NN -b) (NN @) (NN '=c) (NN 's) (NN =\"d\"))\n";
    run_in(folder.path(), &["train", "-"], &trees.repeat(8)).ok();
    let dump = run_in(folder.path(), &["inspect", "--dump", "word"], "").ok();
    let cells: Vec<&str> = dump.split(['\t', '\n']).collect();
    for cell in ["'=2*3", "'+a", "'-b", "'@", "''=c", "'s", r#""'=""d""""#] {
        assert!(cells.contains(&cell), "{cell} in {dump}");
    }
}
