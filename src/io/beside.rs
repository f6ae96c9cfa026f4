//! Two pieces of work at once, on a plain thread, since a shared pool would not survive `fork`.

/// Runs `other` on a thread of its own, or after `own` if there can be none.
pub(crate) fn side_by_side<A, B: Send>(
    own: impl FnOnce() -> A,
    other: impl Fn() -> B + Sync,
) -> (A, B) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, &other);
        let own = own();
        match thread.map(|thread| thread.join()) {
            Ok(Ok(other)) => (own, other),
            Ok(Err(panic)) => std::panic::resume_unwind(panic),
            Err(_) => (own, other()),
        }
    })
}
