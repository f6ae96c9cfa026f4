//! A client that sends just the bytes that it is given.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde_json::Value;

use crate::service::Service;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub const DOGS: &str = r#"{"text": "Dogs bark."}"#;

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    /// In lower case.
    pub head: String,
    pub body: String,
}

impl Answer {
    pub fn read(stream: &TcpStream) -> Answer {
        let (mut reader, mut head) = (BufReader::new(stream), String::new());
        while !head.ends_with("\r\n\r\n") {
            assert!(reader.read_line(&mut head).unwrap() > 0, "closed: {head}");
        }
        let head = head.to_lowercase();
        let length = head
            .lines()
            .find_map(|it| it.strip_prefix("content-length: "));
        let mut body = String::new();
        let mut rest = reader.take(length.map_or(0, |length| length.parse().unwrap()));
        rest.read_to_string(&mut body).unwrap();
        Answer {
            status: head[9..12].parse().unwrap(),
            head,
            body,
        }
    }

    pub fn json(&self) -> Value {
        assert!(self.head.contains("content-type: application/json"));
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        self.json()
    }

    #[track_caller]
    pub fn assert_refused(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{cause}: {:.300}", self.body);
        let error = self.json()["error"].take();
        assert!(error.as_str().unwrap().contains(cause), "{error}");
    }
}

/// A POST with these headers, each with its line end, and with the body's length.
pub fn post_with(headers: &str, path: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let length = body.as_ref().len();
    let head = format!("POST {path} HTTP/1.1\r\n{headers}Content-Length: {length}\r\n\r\n");
    [head.as_bytes(), body.as_ref()].concat()
}

pub fn post(path: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    post_with("Host: localhost\r\n", path, body)
}

impl Service {
    pub fn send(&self, bytes: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(bytes.as_ref()).unwrap();
        stream
    }

    pub fn ask(&self, request: impl AsRef<[u8]>) -> Answer {
        Answer::read(&self.send(request))
    }

    pub fn get(&self, path: &str) -> Answer {
        self.ask(format!("GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"))
    }

    pub fn parse(&self, fields: Value) -> Answer {
        self.ask(post("/parse", fields.to_string()))
    }
}
