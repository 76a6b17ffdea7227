//! Certificates of redundancy, and their verifier.
//!
//! This folder is all that must be trusted, with the model and its reader. It uses nothing of
//! `simplify` or `engine`.

mod graph;
#[cfg(test)]
mod tests;
mod verify;

use serde::{Deserialize, Serialize};

pub use graph::Graph;
pub use verify::{Rejection, verify, verify_proof, verify_rule};

const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    version: u64,
    pub proofs: Vec<Proof>,
}

/// A graph that every reachable tree fits, and on which the checks match nowhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub checks: Vec<String>,
    /// Any other class holds at every node.
    pub classes: Vec<String>,
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub label: Vec<String>,
    pub children: Vec<usize>,
}

/// Why some bytes are not a certificate.
#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("is not a certificate: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("has version {0}, and this program reads only version {VERSION}")]
    Version(u64),
    #[error("is damaged: proof {} has no nodes", .0 + 1)]
    Empty(usize),
    #[error("is damaged: node {node} of proof {} has the child {child}, which is no node", proof + 1)]
    Dangling { proof: usize, node: usize, child: usize },
}

impl Certificate {
    pub fn new(proofs: Vec<Proof>) -> Self {
        Self { version: VERSION, proofs }
    }

    pub fn read(bytes: &[u8]) -> Result<Self, FormatError> {
        #[derive(Deserialize)]
        #[serde(expecting = "an object with a version and proofs")]
        struct Versioned {
            version: u64,
        }
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let Versioned { version } = serde_json::from_slice(bytes)?;
        if version != VERSION {
            return Err(FormatError::Version(version));
        }
        let certificate: Self = serde_json::from_slice(bytes)?;
        for (proof, Proof { nodes, .. }) in certificate.proofs.iter().enumerate() {
            if nodes.is_empty() {
                return Err(FormatError::Empty(proof));
            }
            for (node, Node { children, .. }) in nodes.iter().enumerate() {
                if let Some(&child) = children.iter().find(|&&child| child >= nodes.len()) {
                    return Err(FormatError::Dangling { proof, node, child });
                }
            }
        }
        Ok(certificate)
    }
}
