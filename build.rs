//! Generates the parser from the grammar, and tells the tests which other solvers are installed.

use std::env;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=PATH");
    let path = env::var_os("PATH").unwrap_or_default();
    for solver in ["moped", "z3"] {
        println!("cargo::rustc-check-cfg=cfg({solver}_on_path)");
        if env::split_paths(&path).any(|folder| folder.join(solver).is_file()) {
            println!("cargo::rustc-cfg={solver}_on_path");
        }
    }
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").process()
}
