//! Two small families that take exponential work: one in depth, one in breadth.

use super::joined;

pub fn counter(bits: usize) -> Vec<String> {
    let mut lines = vec![
        format!("// A {bits}-bit counter: each child holds its parent's number plus one."),
        format!("tree [{}];", joined(0..bits, " ", |bit| format!("zero{bit}"))),
        String::new(),
        "rule grow: true => append [];".into(),
    ];
    for bit in 0..bits {
        let carry = joined(0..bit, "", |lower| format!(" one{lower}"));
        lines.push(format!("rule set{bit}: <up> [zero{bit}{carry}] => add [one{bit}];"));
        lines.push(format!("rule clear{bit}: <up> [one{bit}{carry}] => add [zero{bit}];"));
        let no_carry = match bit {
            0 => continue,
            1 => "zero0".into(),
            _ => format!("({})", joined(0..bit, " | ", |lower| format!("zero{lower}"))),
        };
        for digit in [format!("zero{bit}"), format!("one{bit}")] {
            lines.push(format!("rule keep_{digit}: <up> ({digit} & {no_carry}) => add [{digit}];"));
        }
    }
    let full = joined(0..bits, " ", |bit| format!("one{bit}"));
    lines.extend([
        String::new(),
        format!("check full: [{full}] expect reachable;"),
        format!("check clash: [zero{top} one{top}] expect redundant;", top = bits - 1),
    ]);
    lines
}

pub fn choices(levels: usize) -> Vec<String> {
    let mut lines = vec![
        format!(
            "// {levels} levels of nodes: each says yes or no, and inherits every answer above."
        ),
        "tree [level0];".into(),
        String::new(),
    ];
    for level in 0..levels {
        let next = level + 1;
        for pick in [format!("yes{level}"), format!("no{level}")] {
            lines.push(format!("rule pick_{pick}: level{level} => append [level{next} {pick}];"));
            lines.push(format!("rule pass_{pick}: <up> {pick} => add [{pick}];"));
        }
    }
    let all_yes = joined(0..levels, " ", |level| format!("yes{level}"));
    let clash = joined(0..levels, " | ", |level| format!("[yes{level} no{level}]"));
    lines.extend([
        String::new(),
        format!("check all_yes: [{all_yes}] expect reachable;"),
        format!("check clash: {clash} expect redundant;"),
    ]);
    lines
}
