//! Text to values: a simple value, or a list whose items spaces separate.

use super::{
    context::{Context, Slot},
    numbers,
};
use crate::{
    Code,
    model::{Cell, Store, Tag, lexical},
    schema::Type,
};

/// Reads the text of an XML attribute or element as a value of `ty`, whose base is `base`.
#[inline(always)]
pub(super) fn read_text(text: &str, ty: Type, base: Type, slot: Slot, cx: &mut Context<'_, '_>) -> Cell {
    match base {
        Type::String(_) => cx.builder.store.add_text(Tag::Text, text),
        Type::Aggregate(_) => read_words(text, base.leaf(), slot, cx),
        _ => read_scalar(text, ty, base, slot, cx),
    }
}

fn read_scalar(text: &str, ty: Type, base: Type, slot: Slot, cx: &mut Context<'_, '_>) -> Cell {
    let (value, code) = lexical::scalar(&mut cx.builder.store, text, base);
    if let Some(code) = code {
        let site = cx.site_in(slot);
        cx.builder.warn_reading(code, site, text, ty, 1);
    }
    value
}

/// The first word that earned a warning of one code, and how many did.
struct Oddity<'t> {
    code: Code,
    word: &'t str,
    count: usize,
}

/// Reads a list of `item` straight into the store.
pub(super) fn read_words(text: &str, item: Type, slot: Slot, cx: &mut Context<'_, '_>) -> Cell {
    let store = &mut cx.builder.store;
    let base = item.base();
    let start = store.cells.len();
    let mut oddities: Vec<Oddity<'_>> = Vec::new();

    let mut rest = text;
    loop {
        let plain_len = match base {
            Type::Real | Type::Number => numbers::plain_reals(rest.as_bytes(), &mut store.cells),
            Type::Integer => numbers::plain_integers(rest.as_bytes(), &mut store.cells),
            _ => 0,
        };
        rest = rest[plain_len..].trim_ascii_start();

        let Some(word) = rest.split_ascii_whitespace().next() else { break };
        rest = &rest[word.len()..];
        let (value, code) = read_word(word, base, store);
        store.cells.push(value);

        let Some(code) = code else { continue };
        match oddities.iter_mut().find(|oddity| oddity.code == code) {
            Some(oddity) => oddity.count += 1,
            None => oddities.push(Oddity { code, word, count: 1 }),
        }
    }

    let list = store.close_span(Tag::List, start);
    for Oddity { code, word, count } in oddities {
        let site = cx.site_in(slot);
        cx.builder.warn_reading(code, site, word, item, count);
    }
    list
}

fn read_word(word: &str, base: Type, store: &mut Store) -> lexical::Reading {
    // A comma between a number and a space separates items.
    if matches!(base, Type::Real | Type::Number | Type::Integer)
        && let Some(number) = word.strip_suffix(',')
        && lexical::real(number).is_some()
    {
        let (value, code) = lexical::scalar(store, number, base);
        return (value, code.or(Some(Code::Spelling)));
    }
    lexical::scalar(store, word, base)
}
