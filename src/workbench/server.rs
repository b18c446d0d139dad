//! HTTP: one thread takes the connections, and each request that is admitted is answered on a thread of its own.

use std::convert::Infallible;
use std::io;
use std::net::Ipv4Addr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::header::HeaderValue;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{HeaderMap, Method, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpListener;
use tokio::time::{sleep, timeout};

use super::guard::{Guard, HEADERS, Pass, random_loopback};
use super::message::{Fields, MOST_FIELDS, MOST_MEGABYTES, Request, Response, Upload};
use super::routes;
use super::state::Workbench;
use crate::base::problem::{Code, Place, Problem};
use crate::base::stack;
use crate::base::wording::thousands;
use crate::input::confine_books;

const MOST_BYTES: usize = MOST_MEGABYTES << 20;
const PAUSE: Duration = Duration::from_millis(300);

pub struct Server {
    listeners: Vec<std::net::TcpListener>,
    guard: Arc<Guard>,
    workbench: Arc<Workbench>,
}

fn cannot_listen(error: impl std::fmt::Display) -> Problem {
    let remedy = "name another port, or leave out --port and a free one is chosen";
    Problem::error(Code::BadValue, &Place::file("--port"), format!("the workbench cannot listen: {error}"), remedy)
}

impl Server {
    /// Without a book it begins at the page that chooses one. Port 0 stands for any that is free.
    pub fn bind(book: Option<&Path>, port: u16) -> Result<Server, Problem> {
        confine_books();
        let workbench = Arc::new(Workbench::default());
        book.map(|book| workbench.open(book)).transpose()?;
        let listener = std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(cannot_listen)?;
        let port = listener.local_addr().map_err(cannot_listen)?.port();
        // macOS has no loopback address but 127.0.0.1.
        let own_host = random_loopback().map_err(cannot_listen)?;
        let own = std::net::TcpListener::bind((own_host, port)).ok();
        let host = if own.is_some() { own_host } else { Ipv4Addr::LOCALHOST };
        let guard = Guard::new(host, port).map_err(cannot_listen)?;
        Ok(Server { listeners: [listener].into_iter().chain(own).collect(), guard: Arc::new(guard), workbench })
    }

    /// On 127.0.0.1, with its token, for a script.
    pub fn address(&self) -> String {
        self.guard.address(Ipv4Addr::LOCALHOST)
    }

    /// The same on the workbench's own host, whose cookie no other program is sent.
    pub fn address_for_browser(&self) -> String {
        self.guard.address(self.guard.own_host)
    }

    /// Until she stops it. A change that is under way is finished first.
    pub fn run(self) -> Result<(), Problem> {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_all().thread_stack_size(stack::USUAL_BYTES).build().map_err(cannot_listen)?;
        runtime.block_on(self.listen()).map_err(cannot_listen)
    }

    async fn listen(self) -> io::Result<()> {
        for listener in self.listeners {
            listener.set_nonblocking(true)?;
            tokio::spawn(accept(TcpListener::from_std(listener)?, self.guard.clone(), self.workbench.clone()));
        }
        self.workbench.stopped().await;
        // The page that says so has still to be sent, with its styles.
        sleep(2 * PAUSE).await;
        Ok(())
    }
}

async fn accept(listener: TcpListener, guard: Arc<Guard>, workbench: Arc<Workbench>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            sleep(PAUSE).await;
            continue;
        };
        let _ = stream.set_nodelay(true);
        let guard = guard.clone();
        let workbench = workbench.clone();
        let service = service_fn(move |request| answer(request, guard.clone(), workbench.clone()));
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).half_close(true);
        tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
    }
}

async fn answer(
    sent: hyper::Request<Incoming>,
    guard: Arc<Guard>,
    workbench: Arc<Workbench>,
) -> Result<hyper::Response<Full<Bytes>>, Infallible> {
    let (head, body) = sent.into_parts();
    let accepted = head.headers.get("accept").and_then(|value| value.to_str().ok());
    let request = Request {
        is_change: !matches!(head.method, Method::GET | Method::HEAD),
        wants_page: accepted.is_some_and(|kinds| kinds.contains("text/html")),
        path: head.uri.path().to_owned(),
        query: Fields::parse(head.uri.query().unwrap_or_default().as_bytes()),
        ..Request::default()
    };
    let pass = match guard.admit(&head.headers, &request.query, request.is_change) {
        Ok(pass) => pass,
        Err(refusal) => return Ok(finished(Response::text(StatusCode::FORBIDDEN, refusal))),
    };
    let request = match head.method {
        Method::GET | Method::HEAD => Ok(request),
        Method::POST => with_body(request, &head.headers, body).await,
        _ => Err(Response::text(StatusCode::METHOD_NOT_ALLOWED, "The workbench takes only GET and POST.")),
    };
    let mut response = match request {
        Ok(request) => {
            tokio::task::spawn_blocking(move || routes::answer(&workbench, &request)).await.unwrap_or_else(|_| {
                let said = "fedjournal has a fault, which its own window describes. Please report it.";
                Response::text(StatusCode::INTERNAL_SERVER_ERROR, said)
            })
        }
        Err(refusal) => refusal,
    };
    if matches!(pass, Pass::Token) {
        response.headers.push(("set-cookie", guard.cookie()));
    }
    Ok(finished(response))
}

fn finished(response: Response) -> hyper::Response<Full<Bytes>> {
    let mut finished = hyper::Response::new(Full::from(response.body));
    *finished.status_mut() = response.status;
    let own = response.headers.iter().map(|(name, value)| (*name, value.as_str()));
    for (name, value) in HEADERS.into_iter().chain(own) {
        finished
            .headers_mut()
            .extend(HeaderValue::from_str(value).map(|value| (hyper::header::HeaderName::from_static(name), value)));
    }
    finished
}

async fn with_body(mut request: Request, headers: &HeaderMap, body: Incoming) -> Result<Request, Response> {
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let bytes = within_limit(body, header("content-length").parse().unwrap_or(0)).await?;
    let Ok(boundary) = multer::parse_boundary(header("content-type")) else {
        request.form = Fields::parse(&bytes);
        return within_fields(request.form.0.len()).map(|()| request);
    };
    let mut fields = 0;
    let mut parts = multer::Multipart::new(Full::new(bytes).into_data_stream(), boundary);
    while let Some(part) = parts.next_field().await.map_err(cut_short)? {
        fields += 1;
        within_fields(fields)?;
        let field = part.name().unwrap_or_default().to_owned();
        let name = part.file_name().map(str::to_owned);
        let bytes = part.bytes().await.map_err(cut_short)?;
        match name {
            // A browser sends this when no file was chosen.
            Some(name) if name.is_empty() => {}
            Some(name) => request.uploads.push(Upload { name, bytes }),
            None => request.form.0.push((field, String::from_utf8_lossy(&bytes).into_owned())),
        }
    }
    Ok(request)
}

fn within_fields(fields: usize) -> Result<(), Response> {
    if fields <= MOST_FIELDS {
        return Ok(());
    }
    let said = format!("The workbench takes at most {} fields in a form. Nothing has changed.", thousands(MOST_FIELDS));
    Err(Response::text(StatusCode::PAYLOAD_TOO_LARGE, said))
}

fn cut_short(error: impl std::fmt::Display) -> Response {
    Response::text(StatusCode::BAD_REQUEST, format!("The form did not arrive whole ({error}). Nothing has changed."))
}

async fn within_limit(mut body: Incoming, declared: usize) -> Result<Bytes, Response> {
    let mut bytes = Vec::new();
    while declared.max(bytes.len()) <= MOST_BYTES {
        let Some(frame) = body.frame().await else { return Ok(bytes.into()) };
        bytes.extend_from_slice(&frame.map_err(cut_short)?.into_data().unwrap_or_default());
    }
    // A browser shows no answer until it has sent everything.
    while let Ok(Some(Ok(_))) = timeout(PAUSE, body.frame()).await {}
    let said = format!(
        "The workbench takes at most {MOST_MEGABYTES} MB at a time. Nothing has changed. \
         Go back, and copy a larger file into the book's folder yourself."
    );
    Err(Response::text(StatusCode::PAYLOAD_TOO_LARGE, said))
}
