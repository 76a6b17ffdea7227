//! Leaving out the instructions that only compute a value which nothing reads.

use super::ir::{Function, Op, Operand, Register};

/// `read_elsewhere` are the registers that callers or inner functions read.
pub fn remove(function: &mut Function, read_elsewhere: &[Register], copied_loads: &[Register]) {
    let mut readers = vec![0_u32; function.registers as usize];
    read_elsewhere.iter().for_each(|&register| readers[register as usize] += 1);
    for instruction in &function.code {
        for_each_register(&instruction.op, |register| readers[register as usize] += 1);
    }
    let mut is_kept = vec![true; function.code.len()];
    for (position, instruction) in function.code.iter().enumerate().rev() {
        let is_pure = match instruction.op {
            Op::Copy(_)
            | Op::Filter(..)
            | Op::Same(..)
            | Op::Equal { .. }
            | Op::Not(_)
            | Op::TypeOf(_) => true,
            // Any other load may call a getter.
            Op::Load { .. } => copied_loads.contains(&instruction.result),
            _ => false,
        };
        if is_pure && readers[instruction.result as usize] == 0 {
            is_kept[position] = false;
            for_each_register(&instruction.op, |register| readers[register as usize] -= 1);
        }
    }
    let mut kept_before = vec![0];
    is_kept.iter().for_each(|&is_kept| {
        kept_before.push(kept_before[kept_before.len() - 1] + u32::from(is_kept))
    });
    let mut is_kept = is_kept.into_iter();
    function.code.retain_mut(|instruction| {
        if let Op::Branch { end, .. } = &mut instruction.op {
            *end = kept_before[*end as usize];
        }
        is_kept.next() == Some(true)
    });
}

fn for_each_register(op: &Op, mut visit: impl FnMut(Register)) {
    op.for_each_operand(|operand| {
        if let Operand::Local(register) = operand {
            visit(register)
        }
    });
}
