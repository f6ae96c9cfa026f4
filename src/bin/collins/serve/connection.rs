//! One client's connection, and how long it may keep the service waiting.

use std::convert::Infallible;
use std::io;
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use hyper::StatusCode;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio::net::tcp::ReadHalf;
use tokio::sync::{Notify, watch};
use tokio::time::{Sleep, sleep, timeout};

use super::refusal::Refusal;
use super::{Service, limits, routes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// No request has come yet.
    Opened,
    /// A request's head has come, but not all its body.
    Receiving,
    /// The only stage in which the client waits for the service.
    Working,
    /// The client reads its answer, or is idle.
    Answered,
}

pub struct Connection {
    /// With the time when it began.
    stage: Mutex<(Stage, Instant)>,
    eviction: Notify,
}

impl Connection {
    pub fn new() -> Self {
        Connection {
            stage: Mutex::new((Stage::Opened, Instant::now())),
            eviction: Notify::new(),
        }
    }

    pub fn enter(&self, stage: Stage) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = (stage, Instant::now());
    }

    fn stage(&self) -> (Stage, Instant) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Since when the service has waited for the client, if it does.
    pub fn waiting_since(&self) -> Option<Instant> {
        let (stage, since) = self.stage();
        (stage != Stage::Working).then_some(since)
    }

    pub fn evict(&self) {
        self.eviction.notify_one();
    }

    /// Ends when the client has been too slow. A slow body is refused where it is read.
    async fn overdue(&self) {
        loop {
            sleep(Duration::from_secs(1)).await;
            match self.stage() {
                (Stage::Opened, since) if since.elapsed() >= limits::REQUEST_TIME => return,
                (Stage::Answered, since) if since.elapsed() >= limits::IDLE_TIME => return,
                _ => {}
            }
        }
    }

    pub async fn serve(
        self: Arc<Self>,
        mut stream: TcpStream,
        service: Arc<Service>,
        stopping: watch::Receiver<()>,
    ) {
        let _ = stream.set_nodelay(true);
        let refusal = tokio::select! {
            () = self.converse(&mut stream, &service, stopping) => return,
            () = self.overdue() => {
                let cause = format!("no request came in {:?}", limits::REQUEST_TIME);
                Refusal::new(StatusCode::REQUEST_TIMEOUT, cause)
            }
            () = self.eviction.notified() => {
                Refusal::unavailable("there are too many connections, and this one was the slowest")
            }
        };
        if self.stage().0 != Stage::Answered {
            let _ = stream.try_write(last_words(&refusal).as_bytes());
        }
    }

    /// Answers requests until either side has had enough.
    async fn converse(
        self: &Arc<Self>,
        stream: &mut TcpStream,
        service: &Arc<Service>,
        mut stopping: watch::Receiver<()>,
    ) {
        let answer = service_fn(|request| {
            self.enter(Stage::Receiving);
            let (connection, service) = (self.clone(), service.clone());
            async move {
                let response = routes::answer(&service, &connection, request).await;
                connection.enter(Stage::Answered);
                Ok::<_, Infallible>(response)
            }
        });
        {
            let (socket, writer) = stream.split();
            let reader = Reader {
                socket,
                connection: self,
                grace: None,
            };
            let io = TokioIo::new(tokio::io::join(reader, writer));
            let mut http = http1::Builder::new();
            http.max_buf_size(limits::HEAD_BYTES);
            let mut exchange = pin!(http.serve_connection(io, answer));
            tokio::select! {
                _ = exchange.as_mut() => {}
                _ = stopping.changed() => {
                    exchange.as_mut().graceful_shutdown();
                    let _ = exchange.await;
                    return;
                }
            }
        }
        self.enter(Stage::Answered);
        drop(stopping);
        linger(stream).await;
    }
}

/// Reads off what the client still sends, such as the rest of a refused body. Closing with that
/// unread would reset the connection, and the client would never see its answer.
async fn linger(stream: &mut TcpStream) {
    let _ = stream.shutdown().await;
    let mut sink = tokio::io::sink();
    let _ = timeout(limits::REQUEST_TIME, tokio::io::copy(stream, &mut sink)).await;
}

/// A whole response, for a client that has no request to be answered.
fn last_words(refusal: &Refusal) -> String {
    let (status, body) = (refusal.status, refusal.json());
    format!(
        "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-type: application/json\r\n\
         content-length: {}\r\n\r\n{body}",
        body.len()
    )
}

/// What the client sends. When that ends, hyper drops the request in hand, and with it the work.
/// But some clients close their side and still read, so the end is held back for a moment.
struct Reader<'a> {
    socket: ReadHalf<'a>,
    connection: &'a Connection,
    grace: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Reader<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        ready!(Pin::new(&mut self.socket).poll_read(context, buffer))?;
        let has_ended = buffer.filled().len() == before;
        let has_request = matches!(self.connection.stage().0, Stage::Receiving | Stage::Working);
        if has_ended && has_request {
            let start = || Box::pin(sleep(limits::HALF_CLOSED_TIME));
            ready!(self.grace.get_or_insert_with(start).as_mut().poll(context));
        }
        Poll::Ready(Ok(()))
    }
}
