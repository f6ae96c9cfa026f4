//! Writing a head-rules file for a person to read and correct.

use std::fmt::Write;

use super::scans::Scan;
use crate::heads::Labels;

/// A longer head rule takes a line for each scan.
const WIDTH: usize = 100;

/// A TOML string.
pub(super) fn quote(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    json.replace('\u{7f}', "\\u007f")
}

/// Whether a rule can name this label and no other.
fn can_be_named(label: &str) -> bool {
    let is_one = |labels: Labels| labels.0.len() == 1 && labels.0[0].to_string() == label;
    label != "*" && Labels::try_from(label.to_owned()).is_ok_and(is_one)
}

fn key(name: &str) -> String {
    if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        name.to_owned()
    } else {
        quote(name)
    }
}

fn inline(value: &toml::Value) -> String {
    match value {
        toml::Value::Table(table) => {
            let pairs = table.iter();
            let pairs = pairs.map(|(name, value)| format!("{} = {}", quote(name), inline(value)));
            format!("{{ {} }}", Vec::from_iter(pairs).join(", "))
        }
        toml::Value::Boolean(flag) => flag.to_string(),
        other => quote(other.as_str().unwrap_or_default()),
    }
}

#[derive(Default)]
pub(super) struct File {
    pub text: String,
    /// The start of a table, which is written with its first setting.
    header: String,
}

impl File {
    pub fn comment(&mut self, text: &str) {
        let _ = writeln!(self.text, "# {text}");
    }

    pub fn table(&mut self, name: &str, comment: &str) {
        self.header = match comment {
            "" => format!("\n[{name}]\n"),
            _ => format!("\n# {comment}\n[{name}]\n"),
        };
    }

    pub fn set(&mut self, name: &str, value: impl AsRef<str>) {
        let header = std::mem::take(&mut self.header);
        let _ = writeln!(self.text, "{header}{} = {}", key(name), value.as_ref());
    }

    /// Sets a list of labels, unless it is empty.
    pub fn list(&mut self, name: &str, labels: impl IntoIterator<Item = impl AsRef<str>>) {
        let labels = labels.into_iter().map(|label| label.as_ref().to_owned());
        let labels = Vec::from_iter(labels.filter(|label| can_be_named(label)));
        if !labels.is_empty() && can_be_named(name.split('-').next().unwrap_or(name)) {
            self.set(name, quote(&labels.join(" ")));
        }
    }

    pub fn reading(&mut self, settings: &toml::Table) {
        self.table("reading", "");
        for (name, value) in settings {
            self.set(name, inline(value));
        }
    }

    /// Scans for one child each from the same end become one, which tries them in turn.
    pub fn head_rule(&mut self, category: &str, scans: &[Scan], default: &str) {
        if category == "default" || !can_be_named(category) {
            return;
        }
        let mut texts: Vec<String> = Vec::new();
        for scan in scans {
            let patterns = scan.names.iter().map(|name| name.pattern());
            let patterns = Vec::from_iter(patterns.filter(|pattern| can_be_named(pattern)));
            let end = if scan.from_right { "right" } else { "left" };
            match (&patterns[..], texts.last_mut()) {
                ([], _) => {}
                ([only], Some(last)) if last.split(' ').next() == Some(end) => {
                    last.extend([" ", only]);
                }
                ([only], _) => texts.push(format!("{end} {only}")),
                _ => texts.push(format!("{end}-any {}", patterns.join(" "))),
            }
        }
        let quoted = Vec::from_iter(texts.iter().map(|text| quote(text)));
        let value = match &quoted[..] {
            [] => quote(default),
            [only] => only.clone(),
            _ if quoted.concat().len() < WIDTH => format!("[{}]", quoted.join(", ")),
            _ => format!("[\n    {},\n]", quoted.join(",\n    ")),
        };
        self.set(category, value);
    }
}
