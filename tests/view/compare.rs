use serde_json::json;

use crate::{GOLD, PARSED, object, run, stderr, stdout};

#[test]
fn finds_a_steady_difference_significant() {
    let (gold, parsed) = (GOLD.repeat(20), PARSED.repeat(20));
    let files = [("gold", gold.as_str()), ("parsed", parsed.as_str())];
    let found = object(&run("compare gold parsed gold --json --examples 3", &files).0);
    assert_eq!(
        json!([found["a"]["recall"], found["b"]["f1"], found["b_better"]]),
        json!([62.5, 100.0, 20])
    );
    assert!(
        found["p_value"].as_f64().unwrap() < 0.001 && found["interval"][0].as_f64().unwrap() > 0.0
    );
    let examples = found["most_different"].as_array().unwrap();
    assert_eq!(
        examples
            .iter()
            .map(|it| &it["sentence"])
            .collect::<Vec<_>>(),
        [2, 4, 6]
    );
    assert_eq!(
        json!([found["labels"][0]["name"], found["lengths"][0]["name"]]),
        json!(["NP", "1-10"])
    );
    assert_eq!(
        found,
        object(&run("compare gold parsed gold --json --examples 3", &files).0)
    );
    assert!(
        stdout(&run("compare gold gold parsed", &files).0).contains("A is significantly better")
    );
    assert!(stdout(&run("compare gold parsed parsed", &files).0).contains("p = 1.0000"));
}

#[test]
fn the_page_marks_wrong_brackets_and_needs_no_other_file() {
    let (run, folder) = run(
        "compare gold parsed gold --html page.html",
        &[("gold", GOLD), ("parsed", PARSED)],
    );
    run.success();
    let page = std::fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert_eq!(
        ["class=\"node wrong\"", "class=\"plot\""].map(|it| page.matches(it).count()),
        [2, 2]
    );
    assert!(
        !["src=", "href=", "url("]
            .iter()
            .any(|link| page.contains(link))
    );
}

#[test]
fn a_mismatch_names_its_file_and_leaves_no_page() {
    let (run, folder) = run(
        "compare gold gold short --html page.html",
        &[("gold", GOLD), ("short", "(S (X a))")],
    );
    assert!(stderr(&run.code(1)).contains("short:1"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
