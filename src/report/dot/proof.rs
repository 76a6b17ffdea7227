//! The graphs of a certificate. Every tree that the model can become fits each of them.

use super::graph::{Frame, Graph, Ink, Text};
use super::{DrawError, MOST_ARROWS};
use crate::certificate::Proof;

const KEY: &str = "a node of any reachable tree has at most the classes of some box, \
    and its children lie along the arrows";

pub fn proofs(proofs: &[Proof], caption: &str) -> Result<String, DrawError> {
    let nodes = || proofs.iter().flat_map(|proof| &proof.nodes);
    if nodes().map(|node| node.children.len()).sum::<usize>().max(nodes().count()) > MOST_ARROWS {
        return Err(DrawError::TooLarge { arrows: MOST_ARROWS });
    }
    let mut graph = Graph::new(caption, KEY);
    let mut first = 0;
    for proof in proofs {
        for (number, node) in proof.nodes.iter().enumerate() {
            let mut text = Text::default();
            if number == 0 {
                text.names(Ink::Gain, "proves", proof.checks.iter().map(String::as_str));
                text.names(Ink::Faint, "shows only", proof.classes.iter().map(String::as_str));
            }
            text.line(Ink::Faint, &format!("node {number}"));
            text.names(Ink::Plain, "", node.label.iter().map(String::as_str));
            let frame = if number == 0 { Frame::Initial } else { Frame::Appended };
            graph.node(first + number, frame, &text);
            node.children.iter().for_each(|child| graph.arrow(first + number, first + child));
        }
        first += proof.nodes.len();
    }
    Ok(graph.finish())
}
