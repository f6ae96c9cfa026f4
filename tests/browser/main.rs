//! Opens the pages in Chromium, to see that no text overlaps and that words stay text.
#![cfg(unix)]

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use collins::internal::eval::{Comparison, Contender};
use collins::internal::render::{Document, Format, render};
use collins::{HeadRules, Parse, Tree};
use serde_json::{Map, Value, json};

const SENTENCES: [&str; 3] = [
    r#"<b> &amp; & % \ </svg><img> <script>document.title=1</script> "' <!-- ]]>"#,
    "吾輩 は 国際連合安全保障理事会 の 猫 で ある 。 ﾈｺ 고양이 😀😀",
    "WWWWWWWW MMMM illicit @@@@ Donaudampfschifffahrt ŒŒŒŒ ЩЖЮЩЖЮ қазақша بالعربية हिन्दी",
];

fn chromium() -> Option<PathBuf> {
    let path = std::env::var_os("PATH")?;
    let names = ["chromium", "chromium-browser", "google-chrome"];
    std::env::split_paths(&path)
        .flat_map(|folder| names.map(|name| folder.join(name)))
        .find(|it| it.is_file())
}

/// A tree over the words whose phrases have `branching` children.
fn tree(words: &[&str], branching: usize) -> String {
    match words {
        [word] => format!("(NN {word} )"),
        _ => {
            let parts = words
                .chunks(words.len().div_ceil(branching))
                .map(|part| tree(part, branching));
            format!(
                "({} {})",
                if words.len() == 2 { "<b>" } else { "NP" },
                parts.collect::<String>()
            )
        }
    }
}

fn trees(branching: usize, rules: &HeadRules) -> Vec<Tree> {
    let long = SENTENCES.join(" ") + &" and so on".repeat(40);
    let headed = |sentence: &str| {
        let mut tree = tree(&sentence.split(' ').collect::<Vec<_>>(), branching)
            .parse()
            .unwrap();
        rules.mark_heads(&mut tree);
        tree
    };
    SENTENCES
        .into_iter()
        .chain([long.as_str()])
        .map(headed)
        .collect()
}

fn findings(browser: &Path, page: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.html");
    std::fs::write(
        &file,
        format!("{page}<script>{}</script>", include_str!("check.js")),
    )
    .unwrap();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=1000,800 --dump-dom";
    // Chromium will not start its sandbox as root.
    let is_root = file.metadata().unwrap().uid() == 0;
    let run = assert_cmd::Command::new(browser)
        .args(flags.split(' ').chain(is_root.then_some("--no-sandbox")))
        .arg(format!(
            "--user-data-dir={}",
            folder.path().join("profile").display()
        ))
        .arg(&file)
        .timeout(Duration::from_secs(300))
        .assert()
        .success();
    let dom = String::from_utf8_lossy(&run.get_output().stdout);
    let found = dom
        .split_once("<pre id=\"findings\">")
        .and_then(|(_, rest)| rest.split_once("</pre>"));
    serde_json::from_str(found.expect("the check should have run").0).unwrap()
}

#[test]
fn nothing_overlaps_and_words_stay_text() {
    let Some(browser) = chromium() else {
        eprintln!("skipped: no Chromium on PATH");
        return;
    };
    let rules = HeadRules::default();
    let gold = trees(2, &rules);
    let (mut document, mut parses) = (Document::new(Format::Html), Vec::new());
    for (number, tree) in (1..).zip(&gold) {
        let figure = render(
            Format::Html,
            &Parse::of_tree(tree.clone()),
            number,
            &Map::new(),
        );
        document.push(&figure, &mut parses).unwrap();
    }
    document.finish(&mut parses).unwrap();
    let [a, b] = [2, 5].map(|n| Contender {
        search: None,
        name: "<b>.mrg".into(),
        trees: trees(n, &rules),
        seconds: None,
    });
    let comparison = Comparison::new(&gold, [&a, &b], &rules, 10, 1)
        .unwrap()
        .html();

    for page in [String::from_utf8(parses).unwrap(), comparison] {
        let found = findings(&browser, &page);
        assert_eq!(found["faults"], json!([]));
        for word in SENTENCES.iter().flat_map(|sentence| sentence.split(' ')) {
            assert!(
                found["texts"].as_array().unwrap().contains(&json!(word)),
                "{word} is not in a picture"
            );
        }
    }
}
