//! The parts of a treebank label such as `NP-SBJ-1`, `PP-LOC=2` or `PP;*`.

/// The label without function tags, indices and annotations: `NP` for `NP-SBJ-1`.
/// A label that starts with a hyphen, such as `-LRB-`, is all category.
#[inline]
pub fn category(label: &str) -> &str {
    match label.bytes().position(|b| matches!(b, b'-' | b'=' | b';')) {
        Some(end) if end > 0 => &label[..end],
        _ => label,
    }
}

/// What follows the category, each part with the sign that brings it in.
fn suffixes(label: &str) -> impl Iterator<Item = (&str, &str)> {
    let rest = &label[category(label).len()..];
    let rest = rest.split(';').next().unwrap_or_default();
    rest.matches(['-', '=']).zip(rest.split(['-', '=']).skip(1))
}

/// The function tags: `LOC` and `CLR` for `PP-LOC-CLR-2`.
pub fn function_tags(label: &str) -> impl Iterator<Item = &str> {
    suffixes(label)
        .map(|(_, part)| part)
        .filter(|part| !part.bytes().all(|b| b.is_ascii_digit()))
}

/// The index that ties a label or an empty element to another: 1 for `WHNP-1` and for `*T*-1`.
pub fn index(label: &str) -> Option<u32> {
    suffixes(label)
        .filter(|(sign, _)| *sign == "-")
        .find_map(|(_, part)| part.parse().ok())
}

/// A label or an empty element without the index at its end: `NP-SBJ` for `NP-SBJ-1`.
pub fn without_index(label: &str) -> &str {
    match label.rsplit_once('-') {
        Some((plain, last)) if index(label).is_some() && last.parse::<u32>().is_ok() => plain,
        _ => label,
    }
}

/// Whether this is one of the labels that treebanks and parsers wrap a whole tree in.
pub fn is_wrapper(label: &str) -> bool {
    matches!(label, "" | "TOP" | "ROOT" | "VROOT" | "S1")
}

/// Whether a word or a tag is all punctuation or symbols.
pub fn is_mark(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_alphanumeric)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_labels() {
        assert_eq!(
            ["NP-SBJ-1", "PP=2", "PP;*", "-LRB-", ";"].map(category),
            ["NP", "PP", "PP", "-LRB-", ";"]
        );
        assert_eq!(
            function_tags("PP-LOC-CLR=3-2;{X-Y}").collect::<Vec<_>>(),
            ["LOC", "CLR"]
        );
        assert_eq!(
            ["NP-SBJ=3-2", "*T*-12", "NP=1", "-NONE-"].map(index),
            [Some(2), Some(12), None, None]
        );
    }
}
