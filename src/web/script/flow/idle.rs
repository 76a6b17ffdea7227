//! Functions that nothing in the page calls, which may be called all the same.

use super::heap::Role;
use super::{Flow, Here, Job, Key, Kind, ObjectId, Value, Values};
use crate::web::script::builtin::Family;

impl Flow<'_> {
    /// An idle function is only skimmed: of the functions that it calls, those outside it are left.
    pub(super) fn is_out_of_idle_reach(&self, function: ObjectId) -> bool {
        let Kind::Closure { scope, .. } = self.kind(function) else {
            return self.is_idle() && self.kind(function) == Kind::Pool;
        };
        let is_skimmed = || matches!(self.jobs.get(&self.here.task), Some((Job::Skim(_), _)));
        self.is_idle() && !self.activations.all[scope as usize].is_idle && !is_skimmed()
    }

    pub(super) fn is_idle(&self) -> bool {
        match self.activations.all.get(self.tasks[self.here.task as usize].0 as usize) {
            Some(activation) => activation.is_idle,
            None => matches!(self.jobs.get(&self.here.task), Some((Job::Skim(_), _))),
        }
    }

    /// Notes that these functions were handed to something that has no cause to call them yet.
    pub fn account_for(&mut self, functions: &Values) {
        for closure in functions.objects() {
            if let Kind::Closure { function, scope } = self.kind(closure)
                && !self.is_out_of_idle_reach(closure)
            {
                let script = self.activations.all[scope as usize].script;
                self.scripts[script].is_accounted_for[function as usize] = true;
            }
        }
    }

    /// Calls each function that has gone nowhere, in case something that is not modelled calls it.
    /// Those that other code could name are followed in full.
    pub(super) fn call_idle_functions(&mut self) -> bool {
        let public = self.public_values();
        for closure in std::mem::take(&mut self.activations.closures) {
            let Kind::Closure { function, scope } = self.kind(closure) else { continue };
            let script = self.activations.all[scope as usize].script;
            if self.is_unused_method(closure) {
                self.activations.closures.push(closure);
                continue;
            }
            let own = &mut self.scripts[script];
            if own.copies[function as usize] == 0
                && !std::mem::replace(&mut own.is_accounted_for[function as usize], true)
            {
                self.here = Here { script, activation: scope, ..Here::default() };
                self.start_job(if public.contains(Value::Function(closure)) {
                    Job::CallIdle(closure)
                } else {
                    Job::Skim(closure)
                });
            }
        }
        !self.queue.is_empty()
    }

    /// The globals, and where some script was not read, their properties too.
    pub(super) fn public_values(&mut self) -> Values {
        self.here = Here::default();
        let window = self.builtin(Family::Window);
        let globals = self.get(window, Key::AnyRead);
        if self.scripts.has_unread {
            self.get_all(&globals, Key::AnyRead).union(&globals)
        } else {
            globals
        }
    }

    /// Whether the function is a method of a class that has no instances.
    pub(super) fn is_unused_method(&self, function: ObjectId) -> bool {
        let home = self.heap.objects[function.0 as usize].home;
        home.is_some_and(|home| self.heap.objects[home.0 as usize].role == Role::Prototype)
    }
}
