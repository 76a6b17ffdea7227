//! The members of the browser's interfaces, by name, from their Web IDL.

mod member;
mod members;

pub use member::{Member, traits};

/// The interfaces whose members share a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interface {
    /// `Node` and all that inherit from it.
    Node,
    /// `Event` and all that inherit from it.
    Event,
    Window,
    /// Every other interface and namespace, and the dictionaries that they hand out.
    Other,
    /// The interfaces and namespaces themselves, which are global names.
    Global,
}

impl Interface {
    pub fn members(self) -> &'static [Member] {
        match self {
            Self::Node => members::NODE_MEMBERS,
            Self::Event => members::EVENT_MEMBERS,
            Self::Window => members::WINDOW_MEMBERS,
            Self::Global => members::INTERFACE_MEMBERS,
            Self::Other => members::OTHER_MEMBERS,
        }
    }

    pub fn member(self, name: &str) -> Option<&'static Member> {
        let members = self.members();
        members.binary_search_by_key(&name, |member| member.name).ok().map(|at| &members[at])
    }
}
