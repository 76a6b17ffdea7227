//! Groups of arguments that several commands take, through `#[command(flatten)]`.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::memory;
use crate::budget::Budget;
use crate::engine::{Engine, Options};

/// `--timeout` and `--max-memory`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct LimitArgs {
    /// Stop after this long; whatever is unfinished is unknown
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,

    /// Stop at this much memory, such as 500M or 2G; a bare number is in megabytes
    /// [default: half of the machine's or the container's memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_memory: Option<usize>,
}

impl LimitArgs {
    /// A budget whose clock starts now.
    pub fn budget(&self) -> Budget {
        Budget::new(self.timeout, Some(self.memory_limit()))
    }

    /// `--max-memory` or its default, in bytes.
    pub fn memory_limit(&self) -> usize {
        self.max_memory.unwrap_or_else(memory::default_limit)
    }
}

/// `--height` and `--engine`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct EngineArgs {
    /// Make no node deeper than this; the root has depth 0
    #[arg(long, value_name = "K")]
    pub height: Option<usize>,

    /// The algorithm; `bounded` needs --height
    #[arg(long, default_value_t, value_parser = engine_parser())]
    pub engine: Engine,
}

impl EngineArgs {
    pub fn options(&self) -> Options {
        Options::default().with_engine(self.engine).with_height(self.height)
    }
}

pub fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.map(Engine::name)).try_map(|name| name.parse::<Engine>())
}

/// `--deny`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct DenyArgs {
    /// Exit with code 1 on any warning, or on anything proved redundant
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    pub deny: Vec<Finding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Finding {
    Warnings,
    Redundant,
}

impl DenyArgs {
    pub fn denies(&self, finding: Finding) -> bool {
        self.deny.contains(&finding)
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}

fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_lowercase().as_str() {
        "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), shift) {
        (Ok(number), Some(shift)) if number > 0.0 => Ok((number * f64::from(1 << shift)) as usize),
        _ => Err("expected a size, such as 500M or 2G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(parse_size("64"), Ok(64 << 20));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert!(["", "-1", "0", "2X", "G"].iter().all(|text| parse_size(text).is_err()));
    }

    #[test]
    fn seconds_are_finite_and_not_negative() {
        assert_eq!(parse_seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["-1", "nan", "inf", "1e99"].iter().all(|text| parse_seconds(text).is_err()));
    }
}
