//! GML (Himsolt, 1997): keys, each with a number, a string or a list in square brackets. The nodes and
//! edges are the lists `node` and `edge` in the list `graph`.

use std::io::BufRead;

use super::roster::Roster;
use super::{Counted, at_line, limits};
use crate::base::error::{Error, Result};
use crate::io::input::container::{Stream, read_failure, truncated};
use crate::io::input::output::Output;
use crate::io::input::text::{decode_id, excerpt};

pub(super) fn read(stream: Stream, out: &mut Output) -> Result<()> {
    let (mut text, mut roster) =
        (Counted::new(stream), Roster::new(out.cx, out.options, Some("label"))?);
    let outcome = read_lists(&mut text, &mut roster);
    out.file.directed = outcome.map_err(|error| at_line(text.line, error))?;
    roster.finish(false, out)
}

/// Returns whether the graph is directed.
fn read_lists(text: &mut Counted, roster: &mut Roster) -> Result<bool> {
    let (mut open, mut graphs, mut is_directed) = (Vec::<String>::new(), 0, false);
    // A node's id and name, or an edge's ends.
    let mut item: [Option<String>; 2] = [None, None];
    while let Some(token) = next_token(text)? {
        let key = match token {
            Token::Word(key) => key,
            Token::Close if !open.is_empty() => {
                let is_item = open.len() == 2 && open[0] == "graph";
                match (open.pop().as_deref().filter(|_| is_item), &item) {
                    (Some("node"), [Some(id), name]) => roster.node(id, name.as_deref())?,
                    (Some("node"), [None, Some(name)]) => roster.node(name, Some(name))?,
                    (Some("edge"), [Some(from), Some(to)]) => roster.edge(from, to)?,
                    (Some("node" | "edge"), _) => {
                        return Err(Error::input(
                            "a node needs an id, and an edge a source and a target; add it",
                        ));
                    }
                    _ => {}
                }
                continue;
            }
            _ => {
                return Err(Error::input(
                    "expected a GML key, such as node; mend the file, or set --format",
                ));
            }
        };
        let lower = &*key.to_ascii_lowercase();
        let value = match next_token(text)?.ok_or_else(truncated)? {
            Token::Word(value) | Token::Text(value) => value,
            Token::Open => {
                graphs += u32::from(open.is_empty() && lower == "graph");
                if graphs > 1 {
                    return Err(Error::input(
                        "a second graph starts here; save the one that you want as a file of its own",
                    ));
                }
                if open.len() == 1 {
                    item = [None, None];
                }
                open.push(lower.chars().take(8).collect());
                limits::check(0, open.len())?;
                continue;
            }
            Token::Close => {
                return Err(Error::input(format!(
                    "the key {} has no value; mend the file",
                    excerpt(key.as_bytes())
                )));
            }
        };
        match (open.len(), open.last().map_or("", String::as_str), lower) {
            (1, "graph", "directed") => is_directed = value == "1",
            (2, "node", "id") | (2, "edge", "source") => item[0] = Some(value),
            (2, "edge", "target") => item[1] = Some(value),
            (2, "node", _) if roster.is_name(&key) => item[1] = Some(value),
            _ => {}
        }
    }
    match (open.is_empty(), graphs) {
        (false, _) => Err(truncated()),
        (true, 0) => {
            Err(Error::input("found no list \"graph [\"; if this is not GML, set --format"))
        }
        (true, _) => Ok(is_directed),
    }
}

enum Token {
    Open,
    Close,
    Word(String),
    Text(String),
}

fn next_token(text: &mut Counted) -> Result<Option<Token>> {
    loop {
        let Some(&first) = text.fill_buf().map_err(read_failure)?.first() else { return Ok(None) };
        if !first.is_ascii_whitespace() && !b"#[]\"\x1a".contains(&first) {
            let word =
                take_until(text, |byte| byte.is_ascii_whitespace() || b"[]\"".contains(&byte))?;
            return Ok(Some(Token::Word(word)));
        }
        text.consume(1);
        match first {
            b'[' => return Ok(Some(Token::Open)),
            b']' => return Ok(Some(Token::Close)),
            b'#' => drop(take_until(text, |byte| byte == b'\n' || byte == b'\r')?),
            b'"' => {
                let inside = take_until(text, |byte| byte == b'"')?;
                text.fill_buf().map_err(read_failure)?.first().ok_or_else(truncated)?;
                text.consume(1);
                return Ok(Some(Token::Text(html_escape::decode_html_entities(&inside).into())));
            }
            _ => {}
        }
    }
}

fn take_until(text: &mut Counted, is_end: impl Fn(u8) -> bool) -> Result<String> {
    let mut taken = Vec::new();
    loop {
        let bytes = text.fill_buf().map_err(read_failure)?;
        let length = bytes.iter().position(|&byte| is_end(byte)).unwrap_or(bytes.len());
        taken.extend(&bytes[..length]);
        text.consume(length);
        limits::check(taken.len(), 0)?;
        if length == 0 {
            return decode_id(&taken).map(str::to_owned);
        }
    }
}
