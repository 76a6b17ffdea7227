//! Value flow: a flow-insensitive, inclusion-based analysis of a page's scripts.
//!
//! Each instruction of each activation of a function is a task. A task reads cells and adds to
//! cells, and runs again when one that it read has grown. Nothing is ever taken back, so whatever
//! a task does to the document is done for good, and the end is a fixpoint.

mod activation;

mod call;
mod cells;
mod enumerate;
mod heap;
mod idle;
mod instruction;
mod operators;
mod pool;
mod property;
mod strings;
mod unknown;
mod value;
mod widen;

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::loading::Scripts;
use super::{Environment, browser};
use crate::budget::Limit;
use crate::web::dom::{Cause, Dom};
use activation::{ActivationId, Activations};

pub use cells::CellId;
use cells::Cells;
use heap::Heap;
pub use heap::{Key, Kind, Slot};
pub use property::Name;
pub use strings::TextList;
pub use value::{Arguments, ObjectId, ScriptId, Value, Values, View};

pub type TaskId = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum TaskState {
    /// Behind a branch that has not been taken.
    Unreached,
    Resting,
    Queued,
    /// A branch that has been taken, and need never run again.
    Done,
}

/// Work that no instruction stands for.
#[derive(Clone, Copy)]
pub enum Job {
    /// Calls a function with all that its pool is called with.
    CallPooled(ObjectId),
    /// Does to an object whatever unknown code might.
    Escape(ObjectId),
    /// Calls a function that nothing else does.
    CallIdle(ObjectId),
    /// Does so without following its calls of outer functions.
    Skim(ObjectId),
}

/// Why the value flow has not reached its fixpoint.
#[derive(Clone, Copy)]
pub enum Stop {
    Limit(Limit),
    /// A script has used up its allowance.
    Overwork(Cause),
}

/// The running task.
#[derive(Clone, Copy, Default)]
pub struct Here {
    pub task: TaskId,
    pub activation: ActivationId,
    pub script: ScriptId,
    pub offset: u32,
    /// Tells apart the cases that one task treats separately.
    pub variant: u32,
}

/// Names something that a task makes, so that it is made once however often the task runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site(TaskId, u32);

/// Cells that hold nothing, and are there to be watched.
pub struct Signals {
    /// Nodes, attributes or bags may have changed.
    pub document: CellId,
    /// Every definition that the scripts make is in.
    late: CellId,
    /// A name has got its first getter or setter.
    accessors: CellId,
    /// Another script has been read, or one turns out to use a rare feature.
    pub scripts: CellId,
}

pub struct Flow<'a> {
    pub environment: &'a Environment<'a>,
    pub dom: Dom,
    pub scripts: Scripts,
    pub page: browser::PageState,
    pub here: Here,
    pub signals: Signals,
    cells: Cells,
    heap: Heap,
    activations: Activations,
    overflow: widen::Overflow,

    strings: strings::Strings,
    /// The activation of each task, and its state.
    tasks: Vec<(ActivationId, TaskState)>,
    jobs: FxHashMap<TaskId, (Job, Here)>,
    queue: VecDeque<TaskId>,
    /// Branches that had nothing to test when they ran.
    starved: Vec<TaskId>,
    /// The built-in functions being run, each as its task and a hash of the call.
    natives: Vec<(TaskId, u64)>,
    is_late: bool,
    /// The work done since the limits were last looked at.
    recent_work: usize,
    stopped: Option<Stop>,
}

impl<'a> Flow<'a> {
    pub fn new(environment: &'a Environment<'a>, dom: Dom) -> Self {
        let mut cells = Cells::default();
        let signals = Signals {
            document: cells.add(),
            late: cells.add(),
            accessors: cells.add(),
            scripts: cells.add(),
        };
        Self {
            environment,
            dom,
            scripts: Scripts::default(),
            page: browser::PageState::default(),
            here: Here::default(),
            signals,
            cells,
            heap: Heap::default(),
            activations: Activations::default(),
            overflow: widen::Overflow::default(),

            strings: strings::Strings::default(),
            // Task 0 stands for the page itself, and never runs.
            tasks: vec![(0, TaskState::Done)],
            jobs: FxHashMap::default(),
            queue: VecDeque::new(),
            starved: Vec::new(),
            natives: Vec::new(),
            is_late: false,
            recent_work: 0,
            stopped: None,
        }
    }

    /// Runs to the fixpoint. Each fallback is taken only once nothing else is left to do.
    pub fn solve(&mut self) -> Result<(), Stop> {
        loop {
            self.drain();
            self.stopped.map_or(self.environment.budget.check().map_err(Stop::Limit), Err)?;
            let goes_on = self.settle_document()
                || self.open_starved_branches()
                || self.call_idle_functions()
                || self.become_late();
            if !goes_on {
                return Ok(());
            }
        }
    }

    fn drain(&mut self) {
        while self.stopped.is_none() {
            self.spread();
            self.wake_grown_markers();
            let Some(task) = self.queue.pop_front() else { return };
            if self.tasks[task as usize].1 == TaskState::Queued {
                self.run(task);
            }
        }
    }

    fn settle_document(&mut self) -> bool {
        let changed = self.dom.settle();
        self.dom.texts.work.take();
        if changed {
            self.wake(self.signals.document);
        }
        changed
    }

    fn become_late(&mut self) -> bool {
        self.wake(self.signals.late);
        !std::mem::replace(&mut self.is_late, true)
    }

    /// Whether all definitions are in, so that a name with none is not the scripts' own.
    pub fn is_late(&mut self) -> bool {
        if !self.is_late {
            self.watch(self.signals.late);
        }
        self.is_late
    }

    fn enqueue(&mut self, task: TaskId) {
        let state = &mut self.tasks[task as usize].1;
        if *state == TaskState::Resting {
            *state = TaskState::Queued;
            self.queue.push_back(task);
        }
    }

    pub fn start_job(&mut self, job: Job) {
        let task = self.tasks.len() as TaskId;
        self.tasks.push((activation::NO_ACTIVATION, TaskState::Resting));
        self.jobs.insert(task, (job, Here { task, variant: 0, ..self.here }));
        self.enqueue(task);
    }

    /// Charges the present script for work, in units of about one cell read. Returns whether to go on.
    pub fn work(&mut self, amount: usize) -> bool {
        const WORK_PER_CHECK: usize = 512;
        self.recent_work += amount + self.dom.texts.work.take();
        if self.recent_work >= WORK_PER_CHECK && self.stopped.is_none() {
            let is_allowed =
                self.scripts.charge(self.here.script, std::mem::take(&mut self.recent_work));
            self.stopped = self
                .environment
                .budget
                .check()
                .err()
                .map(Stop::Limit)
                .or((!is_allowed).then_some(Stop::Overwork(self.cause())));
        }
        self.stopped.is_none()
    }

    fn run(&mut self, task: TaskId) {
        self.work(2);
        let outer = self.here;
        self.tasks[task as usize].1 = TaskState::Resting;
        match self.tasks[task as usize].0 {
            activation::NO_ACTIVATION => self.run_job(task),
            activation => self.run_instruction(task, activation),
        }
        self.here = outer;
    }

    fn run_job(&mut self, task: TaskId) {
        let Some(&(job, here)) = self.jobs.get(&task) else { return };
        self.here = here;
        match job {
            Job::CallPooled(function) => self.call_pooled(function),
            Job::Escape(object) => self.use_escaped(object),
            Job::CallIdle(function) | Job::Skim(function) => {
                drop(self.call_with_any(function, Value::Idle))
            }
        }
    }

    pub fn cause(&self) -> Cause {
        Cause::Script { script: self.here.script, offset: self.here.offset }
    }

    pub fn site(&self, role: impl Hash) -> Site {
        Site(self.here.task, FxBuildHasher.hash_one((self.here.variant, role)) as u32)
    }

    /// Does part of a task as a case of its own, with its own objects, markers and calls.
    pub fn case<T>(&mut self, which: impl Hash, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.here.variant;
        self.here.variant = self.site(which).1;
        let result = work(self);
        self.here.variant = outer;
        result
    }
}
