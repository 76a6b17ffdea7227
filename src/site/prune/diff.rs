//! Edits as a unified diff. They say what changes, so nothing has to be compared.

use std::ops::Range;

use super::edit::{Edit, apply};

const CONTEXT_LINES: usize = 3;

/// Some whole lines, and the text that replaces them.
struct Change {
    lines: Range<usize>,
    replacement: String,
}

/// The diff of the file `name`, for `patch -p1`.
pub fn unified(name: &str, text: &str, edits: &[Edit]) -> String {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let changes = changes(text, &lines, edits);
    let mut diff = format!("--- a/{name}\n+++ b/{name}\n");
    let (mut removed, mut added) = (0, 0);
    for hunk in changes.chunk_by(|one, next| next.lines.start - one.lines.end <= 2 * CONTEXT_LINES)
    {
        let start = hunk[0].lines.start.saturating_sub(CONTEXT_LINES);
        let end = lines.len().min(hunk[hunk.len() - 1].lines.end + CONTEXT_LINES);
        let new_start = start + added - removed;
        let mut body = String::new();
        let mut done = start;
        for Change { lines: old, replacement } in hunk {
            let new: Vec<_> = replacement.split_inclusive('\n').collect();
            push_lines(&mut body, ' ', &lines[done..old.start]);
            push_lines(&mut body, '-', &lines[old.clone()]);
            push_lines(&mut body, '+', &new);
            (removed, added, done) = (removed + old.len(), added + new.len(), old.end);
        }
        push_lines(&mut body, ' ', &lines[done..end]);
        let (old, new) = (span(start..end), span(new_start..end + added - removed));
        diff += &format!("@@ -{old} +{new} @@\n{body}");
    }
    diff
}

fn changes(text: &str, lines: &[&str], edits: &[Edit]) -> Vec<Change> {
    let mut starts = vec![0];
    lines.iter().for_each(|line| starts.push(starts[starts.len() - 1] + line.len()));
    // The line after a cut line break counts as touched, since it may join the one before.
    let line_of = |offset| starts[..lines.len()].partition_point(|&start| start <= offset) - 1;
    let share_a_line =
        |one: &Edit, next: &Edit| line_of(one.range.end) == line_of(next.range.start);
    let change = |group: &[Edit]| {
        let mut old = line_of(group[0].range.start)..line_of(group[group.len() - 1].range.end) + 1;
        let start = starts[old.start];
        let local = |Edit { range, replacement }: &Edit| Edit {
            range: range.start - start..range.end - start,
            replacement: replacement.clone(),
        };
        let edited = apply(&text[start..starts[old.end]], &Vec::from_iter(group.iter().map(local)));
        // Lines at either end that come through whole are context.
        let mut new = edited.split_inclusive('\n');
        while !old.is_empty() && new.clone().next() == Some(lines[old.start]) {
            old.start += 1;
            new.next();
        }
        while !old.is_empty() && new.clone().next_back() == Some(lines[old.end - 1]) {
            old.end -= 1;
            new.next_back();
        }
        Change { lines: old, replacement: new.collect() }
    };
    edits.chunk_by(share_a_line).map(change).collect()
}

fn push_lines(diff: &mut String, mark: char, lines: &[&str]) {
    for line in lines {
        diff.push(mark);
        diff.push_str(line);
        if !line.ends_with('\n') {
            diff.push_str("\n\\ No newline at end of file\n");
        }
    }
}

/// Lines count from 1, and an empty range is placed by the line before it.
fn span(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        count => format!("{},{count}", lines.start + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn diff(text: &str, cuts: &[Range<usize>]) -> String {
        let edits: Vec<_> = cuts.iter().cloned().map(Edit::cut).collect();
        unified("f", text, &edits).replace("--- a/f\n+++ b/f\n", "")
    }

    #[test]
    fn distant_changes_get_hunks_of_their_own() {
        assert_eq!(
            diff("a\nb\nc\nd\ne\nf\ng\nh\ni\njk\n", &[1..3, 18..19]),
            "@@ -1,5 +1,4 @@\n a\n-b\n c\n d\n e\n@@ -7,4 +6,4 @@\n g\n h\n i\n-jk\n+k\n"
        );
    }

    #[test]
    fn lines_may_join_or_lack_their_end() {
        let unended = "\\ No newline at end of file\n";
        assert_eq!(
            diff("a,\nb,c", &[1..4, 5..6]),
            format!("@@ -1,2 +1 @@\n-a,\n-b,c\n{unended}+a,\n{unended}")
        );
        assert_eq!(diff("a\nb\n", &[0..2, 2..4]), "@@ -1,2 +0,0 @@\n-a\n-b\n");
    }
}
