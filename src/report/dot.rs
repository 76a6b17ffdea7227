//! Trees as Graphviz pictures.
