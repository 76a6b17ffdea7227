//! One browser's reading of a text: html5ever, with a filter between its tokenizer and its tree
//! builder that tracks source ranges, enforces limits and restores the older rules for `<select>`.

use std::cell::{Cell, RefCell};

use html5ever::buffer_queue::BufferQueue;
use html5ever::interface::{QuirksMode, create_element};
use html5ever::tendril::StrTendril;
use html5ever::tokenizer::{
    Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};
use html5ever::tree_builder::{TreeBuilder, TreeBuilderOpts};
use html5ever::{LocalName, QualName, TokenizerResult, local_name, ns};

use super::browser::Browser;
use super::error::MarkupError;
use super::foreign::{Disguise, repeats_in_chromium};
use super::lines::{Cursor, Position};
use super::markup::{Markup, Namespace};
use super::plain;
use super::sink::Sink;
use super::tree::{FLATTENED_DEPTH, NodeId};
use crate::budget::Budget;

/// Returns what `browser` builds, and the browsers one step away that may build something else.
pub fn read(
    text: &str,
    context: Option<(&str, Namespace)>,
    browser: Browser,
    budget: &Budget,
) -> Result<(Markup, Vec<Browser>), MarkupError> {
    let options = TreeBuilderOpts {
        scripting_enabled: !browser.scriptless,
        quirks_mode: if browser.quirks { QuirksMode::Quirks } else { QuirksMode::NoQuirks },
        ..TreeBuilderOpts::default()
    };
    let sink = Sink::for_text(text);
    let builder = match context {
        None => TreeBuilder::new(sink, options),
        Some((tag, namespace)) => {
            let element = create_element(&sink, context_name(tag, namespace), Vec::new());
            TreeBuilder::new_for_fragment(sink, element, None, options)
        }
    };
    let initial_state =
        context.map(|_| builder.tokenizer_state_for_context_elem(!browser.scriptless));
    let input = BufferQueue::default();
    let in_select = context == Some(("select", Namespace::Html));
    let filter = Filter {
        builder,
        text,
        input: &input,
        cursor: RefCell::new(Cursor::new(text, Position::START)),
        fed: Cell::new(0),
        scanned: Cell::new(0),
        is_outside_tags: Cell::new(context.is_none()),
        browser,
        budget,
        select: Cell::new(in_select.then(OpenSelect::default)),
        select_differs: Cell::new(false),
        case_differs: Cell::new(false),
        open_buttons: Cell::new(0),
        buttons_nest: Cell::new(false),
    };
    let options = TokenizerOpts { initial_state, discard_bom: false, ..TokenizerOpts::default() };
    let tokenizer = Tokenizer::new(filter, options);
    tokenize(&tokenizer);

    let select_differs = tokenizer.sink.select_differs.get();
    let case_differs = tokenizer.sink.case_differs.get();
    let buttons_nest = tokenizer.sink.buttons_nest.get();
    let tree = tokenizer.sink.builder.sink.into_tree()?;
    let (markup, depth) = tree.into_markup(context.is_some(), browser)?;
    let has = |tag| {
        context == Some((tag, Namespace::Html))
            || markup.elements.iter().any(|element| element.is_html(tag))
    };
    let others = [
        (has("noscript"), Browser { scriptless: true, ..browser }),
        (text.contains('\0'), Browser { skips_nul: true, ..browser }),
        (select_differs, Browser { old_select: true, ..browser }),
        (case_differs, Browser { minds_case: true, ..browser }),
        (context.is_some() && buttons_nest, Browser { nests_buttons: true, ..browser }),
        (depth > FLATTENED_DEPTH, Browser { flattens: true, ..browser }),
        (context.is_some() && has("table") && has("p"), Browser { quirks: true, ..browser }),
    ];
    let others = others.into_iter().filter(|&(differs, other)| differs && other != browser);
    Ok((markup, others.map(|(_, other)| other).collect()))
}

/// Hands the filter each plain token directly, and has the tokenizer read the rest in pieces.
fn tokenize(tokenizer: &Tokenizer<Filter>) {
    let filter = &tokenizer.sink;
    let text = StrTendril::from(filter.text);
    while let start = filter.fed.get()
        && start < text.len()
    {
        let plain = filter.is_outside_tags.get().then(|| plain::token(&text, start));
        if let Some((token, end)) = plain.flatten() {
            filter.fed.set(end);
            let _ = filter.process_token(token, 1);
            continue;
        }
        // A piece holds at most one end of a tag, at its own end.
        let rest = &text.as_bytes()[start..];
        let length = memchr::memchr(b'>', rest).map_or(rest.len(), |at| at + 1);
        filter.fed.set(start + length);
        filter.is_outside_tags.set(false);
        filter.input.push_back(text.subtendril(start as u32, length as u32));
        while !matches!(tokenizer.feed(filter.input), TokenizerResult::Done) {}
    }
    tokenizer.end();
}

fn context_name(tag: &str, namespace: Namespace) -> QualName {
    let (namespace, tag) = match namespace {
        Namespace::Html => (ns!(html), tag),
        Namespace::Svg if tag == "foreignobject" => (ns!(svg), "foreignObject"),
        Namespace::Svg => (ns!(svg), tag),
        Namespace::MathMl => (ns!(mathml), tag),
    };
    QualName::new(None, namespace, LocalName::from(tag))
}

#[derive(Clone, Copy, Default)]
struct OpenSelect {
    in_table: bool,
    open_templates: usize,
}

/// What the older rules do with a tag.
#[derive(PartialEq, Eq)]
enum OldRule {
    Pass,
    Drop,
    CloseSelectFirst,
}

struct Filter<'a> {
    builder: TreeBuilder<NodeId, Sink>,
    text: &'a str,
    input: &'a BufferQueue,
    cursor: RefCell<Cursor<'a>>,
    /// How much of the text has been handed on.
    fed: Cell<usize>,
    /// The end of the latest tag or comment.
    scanned: Cell<usize>,
    /// The tokenizer is known to be in its data state, with nothing held back.
    is_outside_tags: Cell<bool>,
    browser: Browser,
    budget: &'a Budget,
    select: Cell<Option<OpenSelect>>,
    select_differs: Cell<bool>,
    case_differs: Cell<bool>,
    open_buttons: Cell<usize>,
    buttons_nest: Cell<bool>,
}

impl Filter<'_> {
    /// Moves past the tag or comment just read, and returns where the one before it ended.
    fn advance(&self) -> usize {
        let unread = self.input.peek_front_chunk_mut().map_or(0, |chunk| chunk.len());
        self.scanned.replace(self.fed.get().saturating_sub(unread).max(self.scanned.get()))
    }

    fn locate(&self, tag: &Tag) {
        let from = self.advance();
        if tag.kind == TagKind::StartTag {
            let end = self.scanned.get();
            let bytes = &self.text.as_bytes()[from..end];
            let opens_tag = |&at: &usize| bytes.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
            let start = from + memchr::memchr_iter(b'<', bytes).find(opens_tag).unwrap_or(0);
            let line = self.cursor.borrow_mut().position(start).line;
            self.builder.sink.set_tag(start..end, line);
        }
    }

    fn old_rule(&self, tag: &Tag) -> OldRule {
        let Some(mut select) = self.select.take() else { return OldRule::Pass };
        let starts = tag.kind == TagKind::StartTag;
        match &*tag.name {
            "template" if starts => select.open_templates += 1,
            "template" if select.open_templates == 0 => return OldRule::Pass,
            "template" => select.open_templates -= 1,
            _ if select.open_templates > 0 => {}
            "option" | "optgroup" | "hr" | "script" => {}
            "select" => return OldRule::Pass,
            "input" | "keygen" | "textarea" if starts => return OldRule::CloseSelectFirst,
            "caption" | "table" | "tbody" | "tfoot" | "thead" | "tr" | "td" | "th"
                if select.in_table =>
            {
                return OldRule::CloseSelectFirst;
            }
            _ => {
                self.select.set(Some(select));
                return OldRule::Drop;
            }
        }
        self.select.set(Some(select));
        OldRule::Pass
    }

    /// The current node, if it is not HTML. The builder shows it only by asking for its name.
    fn foreign_node(&self) -> Option<NodeId> {
        self.adjusted_current_node_present_but_not_in_html_namespace()
            .then(|| self.builder.sink.latest_named())
    }

    fn count_button(&self, tag: &Tag) {
        let change = if tag.kind == TagKind::StartTag { 1 } else { -1 };
        self.open_buttons.update(|open| open.saturating_add_signed(change));
        self.buttons_nest.update(|nest| nest || self.open_buttons.get() > 1);
    }

    /// Hands a tag to the tree builder.
    fn build(&self, mut tag: Tag, line: u64) -> TokenSinkResult<NodeId> {
        // This obsolete element is still special to html5ever, unless its name is in capitals.
        if tag.name == local_name!("isindex") {
            tag.name = LocalName::from("ISINDEX");
        }
        if tag.name == local_name!("button") {
            self.count_button(&tag);
            if self.browser.nests_buttons {
                tag.name = LocalName::from("BUTTON");
            }
        }
        let sink = &self.builder.sink;
        let disguise = Disguise::for_tag(&tag, self.foreign_node(), &sink.tree());
        sink.set_disguise(disguise);
        let result = self.builder.process_token(Token::TagToken(tag), line);
        sink.set_disguise(None);
        result
    }

    fn process_tag(&self, tag: Tag, line: u64) -> TokenSinkResult<NodeId> {
        self.locate(&tag);
        self.builder.sink.count_tag(self.budget);
        let opens_select = tag.kind == TagKind::StartTag
            && tag.name == local_name!("select")
            && self.select.get().is_none();
        let rule = self.old_rule(&tag);
        if rule != OldRule::Pass {
            self.select_differs.set(true);
        }
        if self.browser.old_select && rule == OldRule::Drop {
            return TokenSinkResult::Continue;
        }
        if self.browser.old_select && rule == OldRule::CloseSelectFirst {
            let name = local_name!("select");
            let end = Tag { kind: TagKind::EndTag, name, attrs: Vec::new(), ..tag };
            let _ = self.build(end, line);
        }
        let repeats = repeats_in_chromium(&tag, self.foreign_node(), &self.builder.sink.tree());
        self.case_differs.update(|differs| differs || repeats != 1);
        if self.browser.minds_case && repeats != 1 {
            for _ in 0..repeats {
                let _ = self.build(tag.clone(), line);
            }
            return TokenSinkResult::Continue;
        }
        let result = self.build(tag, line);
        if opens_select && self.foreign_node().is_none() {
            let in_table = self.builder.sink.latest_is_in_table();
            self.select.set(Some(OpenSelect { in_table, open_templates: 0 }));
        }
        result
    }
}

impl TokenSink for Filter<'_> {
    type Handle = NodeId;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<NodeId> {
        match token {
            // Plain text is the quickest way to the end.
            Token::TagToken(_) if self.builder.sink.is_past_limit() => TokenSinkResult::Plaintext,
            _ if self.builder.sink.is_past_limit() => TokenSinkResult::Continue,
            Token::TagToken(tag) => {
                let result = self.process_tag(tag, line);
                let is_raw =
                    matches!(result, TokenSinkResult::RawData(_) | TokenSinkResult::Plaintext);
                self.is_outside_tags.set(!is_raw && self.input.is_empty());
                result
            }
            Token::NullCharacterToken if self.browser.skips_nul => TokenSinkResult::Continue,
            Token::CommentToken(_) => {
                self.advance();
                self.builder.process_token(token, line)
            }
            _ => self.builder.process_token(token, line),
        }
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}
