//! Taking connections until a signal comes.

use std::io;
use std::net::ToSocketAddrs;
use std::sync::{Arc, Weak};
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::connection::Connection;
use super::{Service, limits};

/// How many connections the system may hold that are not yet accepted.
const BACKLOG: u32 = 1_024;

/// `host` is a name or an address. Of a name's addresses, one of IPv4 is preferred.
pub fn bind(host: &str, port: u16) -> io::Result<TcpListener> {
    let addresses = (host.trim_matches(['[', ']']), port).to_socket_addrs()?;
    let address = addresses
        .min_by_key(|address| address.is_ipv6())
        .ok_or(io::ErrorKind::AddrNotAvailable)?;
    let socket = if address.is_ipv4() {
        TcpSocket::new_v4()?
    } else {
        TcpSocket::new_v6()?
    };
    // Unix needs this to restart on the same port at once. On Windows it would share a port in use.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

/// Ends at Ctrl-C or SIGTERM, which are caught from now on.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

/// Ends at Ctrl-C, which is caught from now on.
#[cfg(windows)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}

/// Closes the connection that has kept the service waiting longest.
fn make_room(open: &mut Vec<Weak<Connection>>) {
    let mut waiting = Vec::new();
    for (place, connection) in open.iter().enumerate() {
        let since = connection.upgrade().and_then(|it| it.waiting_since());
        waiting.extend(since.map(|since| (since, place)));
    }
    if let Some((_, place)) = waiting.into_iter().min()
        && let Some(connection) = open.swap_remove(place).upgrade()
    {
        connection.evict();
    }
}

async fn accept(listener: TcpListener, service: Arc<Service>, stopping: watch::Receiver<()>) {
    let mut open: Vec<Weak<Connection>> = Vec::new();
    loop {
        let accepted = listener.accept().await;
        open.retain(|connection| connection.strong_count() > 0);
        match accepted {
            Ok((stream, _)) => {
                if open.len() >= limits::CONNECTIONS {
                    make_room(&mut open);
                }
                let connection = Arc::new(Connection::new());
                open.push(Arc::downgrade(&connection));
                tokio::spawn(connection.serve(stream, service.clone(), stopping.clone()));
                // A crowd of newcomers must not push out those whose requests are still unread.
                tokio::task::yield_now().await;
            }
            // Most likely the process has no file descriptor left.
            Err(error) => {
                tracing::info!("cannot accept a connection: {error}");
                make_room(&mut open);
                sleep(Duration::from_millis(1)).await;
            }
        }
    }
}

/// Serves until `stop` ends, and then gives the requests in hand a moment to finish.
pub async fn accept_until(
    stop: impl Future<Output = ()>,
    listener: TcpListener,
    service: Arc<Service>,
) {
    let (stopper, stopping) = watch::channel(());
    tokio::select! {
        () = accept(listener, service, stopping) => {}
        () = stop => {}
    }
    stopper.send_replace(());
    let _ = timeout(limits::STOP_TIME, stopper.closed()).await;
}
