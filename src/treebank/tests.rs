use proptest::prelude::*;

use super::*;
use crate::io::Source;
use crate::testing::{edits, mangle, seeded};

/// Each tree without its root, and each notice. `settings` are those of `[reading]`.
fn read_with(text: &str, settings: Option<&str>) -> (Vec<String>, Vec<String>) {
    let rules = settings.map(|settings| {
        HeadRules::from_source("mine", &format!("[heads]\n[reading]\n{settings}")).unwrap()
    });
    let options = ReadOptions {
        rules: rules.as_ref(),
        ..ReadOptions::default()
    };
    let mut notices = Vec::new();
    let report = |notice: Notice| notices.push(notice.to_string());
    let show = |entry: Result<Entry>| match entry {
        Ok(entry) => {
            let text = entry.tree.to_string();
            text["(TOP ".len()..text.len() - 1].to_owned()
        }
        Err(error) => format!("error: {error}"),
    };
    let trees = Trees::of_source(Source::from_text("t", text), &options, report);
    (trees.map(show).collect(), notices)
}

/// The trees of a text that is read with no warning.
fn read(text: &str) -> Vec<String> {
    let (trees, notices) = read_with(text, None);
    assert!(!notices.concat().contains("warning"), "{notices:?}");
    trees
}

fn notices(text: &str) -> Vec<String> {
    read_with(text, None).1
}

const LETTERS: &str = r#"( (METADATA (AUTHOR JO_BLOGGS:MALE) (LETTER B_1:1601))
  (IP-MAT (" ") (NP-SBJ *pro*) (VBP $pray) (LB //) (PUNC ;) (NP-OB1 (N fare-well)) (PUNC ?) (" "))
  (ID B,1.1))
( (CODE <P_2>))
( (FRAG (N Post-haste) (E_S ;)) (ID B,1.2))"#;

#[test]
fn letters_lose_their_metadata_and_keep_their_hyphens() {
    assert_eq!(
        read(LETTERS),
        [
            r#"(IP-MAT (`` ") (NP-SBJ (-NONE- *pro*)) (VBP pray) (, ;) (NP-OB1 (N fare-well)) (. ?) ('' "))"#,
            "(FRAG (N Post-haste) (. ;))"
        ]
    );
    assert_eq!(
        notices(LETTERS),
        ["t: CorpusSearch's form, metadata (dropped); \
          head rules historical (--head-rules names others)"]
    );
}

const SAGA: &str = "( (IP-MAT (NP-SBJ (N-N Hest$-hestur) (D-N $inum-hinn)) (C 0) (VBPI fer-fara) \
    (, <dash/>) (NUM 0-0) (, ---) (PP (P í$-í) (NP (N-D $móti-mót))) \
    (NPR Norður-Noreg-norður-noregur) (N suður-suður-átt) (N a<dash/>b-a<dash/>b)) (ID S,.1))";

#[test]
fn lemmas_go_and_split_words_are_joined() {
    let expected = "(IP-MAT (NP-SBJ (N-N Hestinum)) (C (-NONE- 0)) (VBPI fer) (, –) (NUM 0) (, -) \
                    (PP (P ímóti)) (NPR Norður-Noreg) (N suður) (N a-b))";
    assert_eq!(read(SAGA), [expected]);
    let rules = HeadRules::shipped("historical");
    let clean = |tree: Tree| clean_trees([tree], &rules).flatten().next().unwrap();
    let once = clean(SAGA.parse().unwrap());
    assert_eq!(once.to_string(), format!("(TOP {expected})"));
    assert_eq!(clean(once.clone()), once);
}

#[test]
fn lemmas_are_a_fact_about_the_corpus_and_its_tags() {
    let marks = "( (IP-MAT (VBDI fór) (, ,-,) (ADV so-so) (N heim) (. .-.)) (ID F,.1))";
    assert_eq!(
        read(marks),
        ["(IP-MAT (VBDI fór) (, ,) (ADV so-so) (N heim) (. .))"]
    );
    let verbs = "( (IP-MAT (PRO hon) (VBDI fór-fara) (N heim)) (ID F,.1))\n".repeat(8)
        + "( (IP-MAT (VBDI át-eta) (N ís-kaka)) (ID F,.9))";
    assert_eq!(read(&verbs)[8], "(IP-MAT (VBDI át) (N ís-kaka))");
    let short = format!("{SAGA}\n( (FRAG (PRO oss-ég)) (ID S,.2))");
    assert_eq!(read(&short)[1], "(FRAG (PRO oss))");
}

const FOREST: &str = "#1 A casa caiu.\n(STA+fcl (SUBJ+np- (>N+art A) (H+n casa)) (P+v-fin caiu)\n  \
                      (-SUBJ+np (N<[-2]+adj velha)) (»\") (.))";
const WORD_LEMMA: &str = "( (S (sn.e-SUJ *0*) (grup.verb (vmip1s0 Leo leer)) (Fpa -Fpa- -Fpa-) \
                          (sn-CD (Z 0 0)) (Fz * *)))";
const LEMMA_NODES: &str = r"( (META (ID-LOCAL a.psd,.1) (URL http://a/b_(c)_d) (COMMENT ))
  (S0 (NP (person_kk Jón Ari (lemma Jón Ari) (exp_seg a-b))) (grm \() (tala 0 (lemma 0)) (grm \))))";
const BRACKETED: &str = "7\t(S (NP-SBJ-1 (NN\t(orang tua))) (VP (VB (tahu)) \
                         (SBAR (0) (S (NP (*-1)) (CD (0))))) (Z (&brr;)))";

#[test]
fn each_style_of_leaves_becomes_plain() {
    for (text, tree, note) in [
        (
            FOREST,
            "(fcl-STA (np-SUBJ (art->N A) (n-H casa)) (v-fin-P caiu) (np-SUBJ (adj-N< velha)) (» ») (. .))",
            "marks without tags, FUNCTION+category labels",
        ),
        (
            WORD_LEMMA,
            "(S (sn.e-SUJ (-NONE- *0*)) (grup.verb (vmip1s0 Leo)) (Fpa -LRB-) (sn-CD (Z 0)) (Fz *))",
            "(tag word lemma) leaves",
        ),
        (
            LEMMA_NODES,
            "(S0 (NP (person_kk Jón_Ari)) (grm -LRB-) (tala 0) (grm -RRB-))",
            "(tag word (lemma ...)) leaves, metadata (dropped)",
        ),
        (
            BRACKETED,
            "(S (NP-SBJ-1 (NN orang_tua)) (VP (VB tahu) (SBAR (-NONE- 0) (S (NP (-NONE- *-1)) (CD 0)))) (Z -RRB-))",
            "(tag (word)) leaves",
        ),
    ] {
        assert_eq!(read(text), [tree]);
        assert!(notices(text)[0].starts_with(&format!("t: {note}; head rules penn")));
    }
}

#[test]
fn a_mistake_is_not_taken_for_a_dialect() {
    for text in [
        "(S (NP the dog) (VP chased cats))",
        "(S (NN a) (, ,) (NN b) (.))",
        "(S (NN a) (NN b) (NP (c)))",
        "(S (NN (a)) (NN (b)) ((c)))",
    ] {
        let (trees, notices) = read_with(text, None);
        assert!(trees.is_empty() && notices.concat().ends_with("; skipped"));
    }
    let phrase = "( (META (NN Note)) (S (NN a)))";
    assert_eq!(read(phrase), ["(META (NN Note)) (S (NN a))"]);
}

#[test]
fn the_head_rules_override_each_guess() {
    for (text, settings, tree) in [
        ("(S (V went go))", "leaves = 'word-lemma'", "(S (V went))"),
        (
            "(SBJ+NP (N a))",
            "labels = 'function-first'",
            "(NP-SBJ (N a))",
        ),
        ("(A+b (C+d e))", "labels = 'penn'", "(A+b (C+d e))"),
        (
            "( (DOC (A b c)) (S (N a)))",
            "metadata = 'DOC'",
            "(S (N a))",
        ),
        ("( (S (LB a)) (ID 1))", "metadata = ''", "(S (LB a))"),
        (
            "(S (V is-be) (N x-ray))",
            "lemma-tags = 'V'",
            "(S (V is) (N x-ray))",
        ),
        ("( (S (V a-a)) (ID 1))", "lemmas = false", "(S (V a-a))"),
        (
            "( (S (A a$) (B $b)) (ID 1))",
            "join-words = false",
            "(S (A a$) (B $b))",
        ),
        (
            "(S (NP*SBJ*2 (N*HD a) (* *)))",
            "separator = '*'",
            "(S (NP-SBJ-2 (N-HD a) (* *)))",
        ),
        (
            "(S-SB (v-fin-SB a) (N-SB-HD b))",
            "drop-from-tags = 'SB'",
            "(S-SB (v-fin a) (N-HD b))",
        ),
    ] {
        assert_eq!(read_with(text, Some(settings)).0, [tree]);
    }
}

#[test]
fn words_that_are_no_words_get_one_warning() {
    let masked = "(S (NP (DT ___) (NN _)) (VP (VB __)) (. _))\n".repeat(9);
    let features = "(S (NP {lemma=at}{word=Atlar}) (VP {lemma=koş}{word=koştu}))";
    for (text, cause) in [(&*masked, "are masked"), (features, "lists of features")] {
        let found = notices(text);
        assert!(found.len() == 1 && found[0].contains(cause), "{found:?}");
    }
    assert!(notices("(X (, ,) (. .) (: --) (. !))").is_empty());
}

/// "Den Brief hat sie , leider , gelesen .", whose verb phrase is interrupted.
const EXPORT: &str = "%% a comment\n#FORMAT 3\n#BOT ORIGIN\n0\tnone\n#EOT ORIGIN\n#BOS 1 0 0 0\n\
    Den\t\tART\t--\tNK\t500\nBrief\tNN\t--\tNK\t500\nhat\tVAFIN\t--\tHD\t502\n\
    sie\tPPER\t--\tSB\t502\tSB\t501\n,\t$,\t--\t--\t0\nleider\tADV\t--\tMO\t501\n\
    (\t$(\t--\t--\t0\ngelesen\tVVPP\t--\tHD\t501\t%% last\n.\t$.\t--\t--\t0\n\
    #500\tNP\t--\tOA\t501\n#501\tVP\t--\tOC\t502\n#502\tS\t--\t--\t0\n#EOS 1\n";
const TIGER: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<corpus><head><annotation><feature name="word"/></annotation></head><body>
<s id="s1"><graph root="r"><terminals>
<t id="1" word="Den" pos="ART"/><t id="2" word="Brief" pos="NN"/><t id="3" word="hat" pos="VAFIN"/>
<t id="4" word="sie" pos="PPER"><secedge label="SB" idref="vp"/></t><t id="5" word="&#44;" pos="$,"/>
<t id="6" word="leider" pos="ADV"/><t id="7" word="(" pos="$("/><t id="8" word="gelesen" pos="VVPP"/>
<t id="9" word="." pos="$."/></terminals><nonterminals>
<nt id="r" cat="VROOT"><edge label="--" idref="s"/><edge label="--" idref="5"/></nt>
<nt id="s" cat="S"><edge label="OC" idref="vp"/><edge label="HD" idref="3"/><edge label="SB" idref="4"/></nt>
<nt id="vp" cat="VP"><edge label="OA" idref="np"/><edge label="MO" idref="6"/><edge label="HD" idref="8"/></nt>
<nt id="np" cat="NP"><edge label="NK" idref="1"/><edge label="NK" idref="2"/></nt>
</nonterminals></graph></s></body></corpus>"#;

#[test]
fn crossing_branches_are_undone_and_counted() {
    let tree = "(S (NP-OA (ART-NK Den) (NN-NK Brief)) (VAFIN-HD hat) (PPER-SB sie) ($, ,) \
                (VP-OC (ADV-MO leider) ($[ -LRB-) (VVPP-HD gelesen)) ($. .))";
    for text in [EXPORT, TIGER, &EXPORT.replace('\t', "  ")] {
        assert_eq!(read(text), [tree]);
        assert!(notices(text)[1].starts_with("undid 1 crossing branch in 1 tree"));
    }
}

#[test]
fn export_may_have_lemmas_and_sentences_of_one_word() {
    let text = "#BOS a/1\n#1\t#1\tN(x,met-e)\t--\thd\t500\n#500\t--\tNP\t--\t--\t0\n#EOS a/1\n\
                #BOS a/2\nJa zeker\tja\ttsw\t--\t--\t0\n#EOS a/2";
    assert_eq!(read(text), ["(NP (N[x,met_e]-hd #1))", "(tsw Ja_zeker)"]);
    let marked = "#BOS 1\n\u{feff}Ja\tt\u{feff}w\t--\t--\t0\n#EOS 1";
    assert_eq!(read(marked), ["(t_w Ja)"]);
}

#[test]
fn a_malformed_sentence_is_reported_by_line_and_costs_no_other() {
    for (from, to, fault) in [
        (
            "OA\t501",
            "OA\t509",
            "t:16: the sentence has no node \"#509\"",
        ),
        (
            "S\t--\t--\t0",
            "S\t--\t--\t500",
            "t:7: the edges form a cycle",
        ),
        ("#501\t", "#500\t", "t:17: two nodes are named \"#500\""),
        ("\tNN\t--", "", "t:8: a row has a word"),
        (
            "#EOS 1",
            "",
            "t:6: the sentence that starts here has no #EOS",
        ),
    ] {
        let second = &EXPORT[EXPORT.find("#BOS").unwrap()..];
        let (trees, notices) = read_with(&(EXPORT.replace(from, to) + second), None);
        assert!(
            trees.len() == 1 && notices[1].contains(fault),
            "{notices:?}"
        );
    }
    for (from, to, fault) in [
        (" pos=\"ADV\"", "", "t:6: <t> has no pos"),
        (
            "idref=\"6\"",
            "idref=\"3\"",
            "t:10: a second edge leads to \"3\"",
        ),
        ("&#44;", "&comma;", "t:5: <t> has a bad word"),
        ("</terminals>", "", "error: t:12: the XML is malformed"),
        (
            "</nonterminals></graph></s></body></corpus>",
            "",
            "t:3: the file ends inside",
        ),
    ] {
        let (trees, notices) = read_with(&TIGER.replace(from, to), None);
        let all = [trees, notices].concat();
        assert!(all.len() == 1 && all[0].contains(fault), "{all:?}");
    }
}

#[test]
fn the_labels_choose_the_rules() {
    for (text, name) in [
        ("(S (NP (PRP We)) (VP (VBD left)))", "penn"),
        ("( (S (NP (PRP We)) (VP (VBD left))) (ID 1))", "penn"),
        ("(IP-MAT (NP-SBJ (PRO We)) (VBD left))", "historical"),
        ("(IP-MAT (PP (NP (N 猫)) (P が)) (VB いる))", "keyaki"),
        ("( (IP-MAT (VB ⛔⛔) (PU ⛔)) (ID 1))", "keyaki"),
        ("(IP (NP (PN 他)) (VP (VV 看) (NP (NN 书))))", "chinese"),
    ] {
        assert_eq!(choose_rules(&[text.parse().unwrap()]).name(), name);
    }
}

#[test]
fn trees_past_the_sample_are_read_in_the_same_way() {
    let trees = read(&format!("{LEMMA_NODES}\n").repeat(dialect::SAMPLE + 2));
    assert_eq!(trees.len(), dialect::SAMPLE + 2);
    assert_eq!(trees.first(), trees.last());
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn what_is_read_from_a_mangled_file_reads_back(edits in edits(), which in 0..8usize) {
        let text = [LETTERS, SAGA, FOREST, WORD_LEMMA, LEMMA_NODES, BRACKETED, EXPORT, TIGER][which];
        let mangled = mangle(text.as_bytes(), &edits);
        for tree in read_with(&String::from_utf8_lossy(&mangled), None).0 {
            prop_assert!(tree.starts_with("error: t:") || format!("(TOP {tree})").parse::<Tree>().is_ok(), "{tree}");
        }
    }
}
