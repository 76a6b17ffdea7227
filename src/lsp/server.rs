//! The life of the server. One thread reads messages, this one answers them, and others solve.

use std::io::{self, BufReader, Read, Write};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::MessageType;
use serde_json::{Value, json};

use super::documents::{Documents, Failure};
use super::publish::Published;
use super::requests::{Abilities, Question, Reply, capabilities};
use super::transport::{Fault, Messages};
use crate::editor::{Solvers, Workspace};
use crate::engine::Options;
use crate::syntax::Setting;

/// How often an idle server looks for included files that have changed on disk.
const DISK_POLL: Duration = Duration::from_secs(1);

/// Verdicts are collected for this long before the client hears of them.
const VERDICT_BATCH: Duration = Duration::from_millis(25);

/// How long a hover or a request for hints waits for verdicts, so that hints do not flicker.
const PATIENCE: Duration = Duration::from_millis(750);

pub struct Settings {
    pub constants: Vec<Setting>,
    pub options: Options,
    pub timeout: Duration,
    pub max_memory: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    AfterShutdown,
    Abrupt,
}

enum Event {
    Received(Result<Message, Fault>),
    Solved,
    InputEnded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// Serves one client until it says `exit` or closes the input.
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write,
    Settings { constants, options, timeout, max_memory }: Settings,
) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let waker = sender.clone();
    thread::Builder::new().spawn(move || {
        let received = Messages::new(BufReader::new(input)).map(Event::Received);
        received.chain([Event::InputEnded]).try_for_each(|event| sender.send(event).ok())
    })?;
    let wake = Arc::new(move || drop(waker.send(Event::Solved)));
    let workspace = Workspace::new(constants, Solvers { options, timeout, max_memory, wake });
    let mut server = Server {
        output,
        phase: Phase::Starting,
        documents: Documents::new(workspace),
        abilities: Abilities::default(),
        published: Published::default(),
        waiting: Vec::new(),
        news_due: None,
        requests_sent: 0,
    };
    loop {
        // What has arrived comes first, so that a burst of edits is read once.
        match events.recv_timeout(server.time_to_update()) {
            Ok(Event::Received(Ok(message))) => {
                if server.receive(message)?.is_break() {
                    break;
                }
            }
            Ok(Event::Received(Err(fault))) => fault.answer(&mut server.output)?,
            Ok(Event::Solved) => server.announce_within(VERDICT_BATCH),
            Ok(Event::InputEnded) => break,
            Err(_) => server.update()?,
        }
    }
    server.answer_waiting(|_| true)?;
    Ok(if server.phase == Phase::ShutDown { Ending::AfterShutdown } else { Ending::Abrupt })
}

struct Server<W> {
    output: W,
    phase: Phase,
    documents: Documents,
    abilities: Abilities,
    published: Published,
    /// Requests that wait for verdicts, each until its deadline.
    waiting: Vec<(Request, Instant)>,
    /// When to tell the client of what has changed.
    news_due: Option<Instant>,
    requests_sent: i32,
}

impl<W: Write> Server<W> {
    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }

    fn respond(&mut self, request: Request, outcome: Result<Value, Failure>) -> io::Result<()> {
        self.send(match outcome {
            Ok(result) => Response { id: request.id, response_result: Ok(result) },
            Err(Failure(code, message)) => Response::new_err(request.id, code as i32, message),
        })
    }

    fn log(&mut self, message: String) -> io::Result<()> {
        let params = json!({ "type": MessageType::ERROR, "message": message });
        self.send(Notification { method: "window/logMessage".into(), params })
    }

    fn receive(&mut self, message: Message) -> io::Result<ControlFlow<()>> {
        match message {
            Message::Request(request) => self.request(request)?,
            Message::Notification(it) if it.method == "exit" => return Ok(ControlFlow::Break(())),
            Message::Notification(it) if self.phase == Phase::Running => self.notification(it)?,
            Message::Notification(_) | Message::Response(_) => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let refuse = |code, message: &str| Err(Failure(code, message.into()));
        let outcome = match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Running;
                self.abilities = Abilities::of(&request.params);
                self.documents.initialize(&request.params);
                let about = json!({ "name": "trscheck", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": capabilities(), "serverInfo": about }))
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "the server is running already"),
            (_, "shutdown") => {
                self.answer_waiting(|_| true)?;
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, method) => {
                if matches!(method, "textDocument/rename" | "textDocument/references") {
                    self.documents.workspace.search_again();
                }
                match self.refresh().and_then(|()| self.reply(&request)) {
                    Ok(reply) if reply.is_partial => {
                        self.waiting.push((request, Instant::now() + PATIENCE));
                        return Ok(());
                    }
                    outcome => outcome.map(|reply| reply.result),
                }
            }
        };
        self.respond(request, outcome)
    }

    fn reply(&self, Request { method, params, .. }: &Request) -> Result<Reply, Failure> {
        let question = Question { documents: &self.documents, abilities: self.abilities, params };
        surviving(|| question.answer(method))?
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if method == "$/cancelRequest" {
            let position = self.waiting.iter().position(|(it, _)| json!(it.id) == params["id"]);
            let Some(position) = position else { return Ok(()) };
            let (request, _) = self.waiting.remove(position);
            return self
                .respond(request, Err(Failure(ErrorCode::RequestCanceled, "cancelled".into())));
        }
        match self.documents.notify(&method, &params) {
            Ok(true) => {
                self.announce_within(Duration::ZERO);
                // Their positions are in the old text, whose analysis stands until the next refresh.
                self.answer_waiting(|_| true)
            }
            Ok(false) => Ok(()),
            Err(Failure(_, message)) => self.log(format!("{method}: {message}")),
        }
    }

    fn announce_within(&mut self, delay: Duration) {
        let due = Instant::now() + delay;
        self.news_due = Some(self.news_due.map_or(due, |earlier| earlier.min(due)));
    }

    fn time_to_update(&self) -> Duration {
        let next = self.waiting.iter().map(|&(_, deadline)| deadline).chain(self.news_due).min();
        next.map_or(DISK_POLL, |next| next.saturating_duration_since(Instant::now()))
    }

    fn refresh(&mut self) -> Result<(), Failure> {
        if surviving(|| self.documents.workspace.refresh())? {
            self.announce_within(Duration::ZERO);
        }
        Ok(())
    }

    fn update(&mut self) -> io::Result<()> {
        if self.phase != Phase::Running {
            self.news_due = None;
            return Ok(());
        }
        let refreshed = self.refresh();
        if self.news_due.take().is_some() {
            match refreshed.and_then(|()| surviving(|| self.published.update(&self.documents))) {
                Ok(news) => news.into_iter().try_for_each(|params| {
                    self.send(Notification::new("textDocument/publishDiagnostics".into(), params))
                })?,
                Err(Failure(_, message)) => self.log(message)?,
            }
            if self.abilities.refreshes_hints {
                self.requests_sent += 1;
                let (id, method) =
                    (self.requests_sent.into(), "workspace/inlayHint/refresh".into());
                self.send(Request { id, method, params: Value::Null })?;
            }
        }
        self.answer_waiting(|deadline| deadline <= Instant::now())
    }

    /// Answers the waiting requests that now have their verdicts, or can wait no longer.
    fn answer_waiting(&mut self, is_due: impl Fn(Instant) -> bool) -> io::Result<()> {
        for (request, deadline) in std::mem::take(&mut self.waiting) {
            match self.reply(&request) {
                Ok(reply) if reply.is_partial && !is_due(deadline) => {
                    self.waiting.push((request, deadline));
                }
                outcome => self.respond(request, outcome.map(|reply| reply.result))?,
            }
        }
        Ok(())
    }
}

/// A bug costs one answer, and not the editor's session.
fn surviving<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        Failure(ErrorCode::InternalError, "internal error: see the server's standard error".into())
    })
}
