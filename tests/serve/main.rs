//! `collins serve`, over plain sockets. tests/browser has its page.

mod clients;
mod http;
mod parse;
mod refusals;
mod service;
