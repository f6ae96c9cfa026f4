//! Keeping other sites' pages from using a service that is meant for this machine alone.
//!
//! A browser names such a page in `Origin`. If the site has pointed its own name at this machine,
//! that name is in `Host`.

use std::net::IpAddr;

use hyper::StatusCode;
use hyper::header::{HOST, ORIGIN};
use hyper::http::request::Parts;
use hyper::http::uri::Authority;

use super::refusal::{Refusal, Result};

/// The port in `host:port`, if the host is this machine.
fn local_port(authority: &[u8]) -> Option<u16> {
    let authority = Authority::try_from(authority).ok()?;
    let host = authority.host();
    let port = match authority.as_str().strip_prefix(host)? {
        "" => 80,
        rest => rest.strip_prefix(':')?.parse().ok()?,
    };
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    let is_local = host.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|address| address.to_canonical().is_loopback());
    is_local.then_some(port)
}

fn foreign(header: &str, value: &[u8]) -> Refusal {
    let value = String::from_utf8_lossy(value);
    let cause = format!(
        "the {header} {value:?} is foreign; without --host, the service answers only this \
         machine's programs and its own page"
    );
    Refusal::new(StatusCode::FORBIDDEN, cause)
}

/// `Host` may have any port, since a tunnel changes that. `Origin` must have the same one.
pub fn check(request: &Parts) -> Result<()> {
    let values = |name| request.headers.get_all(name).into_iter();
    let in_target = request.uri.authority().map(|it| it.as_str().as_bytes());
    let mut port = None;
    for host in values(HOST).map(|host| host.as_bytes()).chain(in_target) {
        port = Some(local_port(host).ok_or_else(|| foreign("Host", host))?);
    }
    for origin in values(ORIGIN).map(|origin| origin.as_bytes()) {
        let its_port = origin.strip_prefix(b"http://").and_then(local_port);
        if its_port.is_none() || its_port != port {
            return Err(foreign("Origin", origin));
        }
    }
    Ok(())
}
