//! Arguments and plumbing that commands share: where sentences come from and results go.
