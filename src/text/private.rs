//! Tokens that could lead to a person, and so stay out of a model's vocabulary.

/// The endings of host names that are seldom a word after a missing space.
const DOMAINS: [&str; 22] = [
    "com", "org", "net", "edu", "gov", "mil", "info", "biz", "io", "uk", "ca", "de", "fr", "jp",
    "au", "nz", "ru", "cn", "ly", "tv", "eu", "ch",
];

pub(super) fn is_domain(ending: &str) -> bool {
    DOMAINS
        .iter()
        .any(|domain| domain.eq_ignore_ascii_case(ending))
}

fn is_address(word: &str) -> bool {
    let host = word.split(['/', '?', ':']).next().unwrap_or_default();
    let starts = |start: &str| {
        word.get(..start.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(start))
    };
    let mut parts = host.split('.');
    word.contains("://") && word.len() > 3
        || starts("www.")
        || starts("mailto:")
        || parts.next().is_some_and(|name| !name.is_empty())
            && parts.any(|part| is_domain(part.trim_end_matches(|c: char| !c.is_alphanumeric())))
}

/// Whether the digits are grouped as in a telephone number, a ZIP+4 code or an IP address, and not
/// as in a date, an amount or a span of years.
fn is_long_number(word: &str) -> bool {
    let groups: Vec<&str> = word
        .split(|c: char| !c.is_numeric())
        .filter(|group| !group.is_empty())
        .collect();
    let lengths: Vec<usize> = groups.iter().map(|group| group.chars().count()).collect();
    let is_year = |group: &str| group.starts_with("1") || group.starts_with("20");
    if word.contains(',') {
        return false;
    }
    match lengths[..] {
        [length] => length >= 7 && !groups[0].ends_with("0000"),
        [4, 4] => !groups.iter().all(|group| is_year(group)),
        [3 | 5, 4] | [3, 3, 4] => true,
        [_, _] if word.contains('.') => false,
        // 1-800-FLOWERS, and the extension 3-1663.
        [1, 3] => word.starts_with("1-8"),
        [1, 4] => word.contains('-'),
        [4, 1..=2, 1..=2] | [1..=2, 1..=2, 4] => false,
        _ => lengths.iter().sum::<usize>() >= 7,
    }
}

/// Whether a token is an e-mail address, a URL, an @handle, or a telephone number or enough of one
/// to tell, such as `555-0199`.
pub fn is_private(word: &str) -> bool {
    if word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return false;
    }
    let word = super::fold(word);
    word.split(['@', '＠'])
        .skip(1)
        .any(|after| after.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        || is_address(&word)
        || is_long_number(&word)
}
