//! Reads the reasons for one concrete context out of the history of the BDDs.

use super::saturation::{Firing, PlaceId, Saturation, Time};
use crate::engine::witness::{Derivation, Reason};
use crate::model::ClassId;

pub struct Reasons<'a> {
    saturation: &'a Saturation<'a>,
    /// By entry, a place and its context.
    entries: Vec<(PlaceId, Box<[bool]>)>,
}

impl<'a> Reasons<'a> {
    pub fn new(saturation: &'a Saturation<'a>) -> Self {
        Self { saturation, entries: vec![(0, Box::default())] }
    }

    /// The first firing that adds the class in the entry's context.
    fn first_firing(&self, entry: u32, class: ClassId) -> Option<&'a (Time, Firing)> {
        let (place, context) = &self.entries[entry as usize];
        let mut firings = self.saturation.firings(*place, class).iter();
        firings.find(|(_, firing)| firing.contexts.contains(context))
    }

    /// What a child of the entry could see just before `time`.
    fn context_below(&self, entry: u32, time: Time) -> Box<[bool]> {
        let place = self.entries[entry as usize].0;
        let had = |&class: &ClassId| {
            self.saturation.is_born_with(place, class)
                || self.first_firing(entry, class).is_some_and(|&(fired, _)| fired < time)
        };
        self.saturation.slice.algebra.classes().iter().map(had).collect()
    }
}

impl Derivation for Reasons<'_> {
    fn reason(&mut self, entry: u32, class: ClassId) -> Reason {
        match self.first_firing(entry, class) {
            None => Reason::Born,
            Some(&(_, Firing { rule, child: None, .. })) => Reason::Rule(rule),
            Some(&(time, Firing { rule, child: Some((link, child)), .. })) => {
                self.entries.push((child, self.context_below(entry, time)));
                Reason::Child { rule, link, entry: self.entries.len() as u32 - 1 }
            }
        }
    }
}
