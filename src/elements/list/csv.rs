//! A table as CSV that spreadsheets open safely.
//!
//! All text is quoted and nothing else is. A spreadsheet that also splits at `;` then keeps a name in one cell, and
//! one that is told to can take `"007"` for text.

use super::{Cell, Table, formula_guard::with_guards};
use crate::model::lexical;
use std::io::{self, Write};

/// Without it, Excel reads the file in the system's code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

const LINE_END: &[u8] = b"\r\n";

/// How much is gathered before it is written.
const CHUNK: usize = 1 << 16;

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::from(BYTE_ORDER_MARK);

    for (column, heading) in table.columns().iter().enumerate() {
        text.extend((column > 0).then_some(b','));
        quoted(&mut text, heading);
    }
    text.extend(LINE_END);

    let last_column = table.columns().len() - 1;
    for row in &table.rows {
        let mut at = 0;
        for (column, cell) in row {
            text.resize(text.len() + column - at, b',');
            field(&mut text, cell);
            at = *column;
        }
        text.resize(text.len() + last_column - at, b',');
        text.extend(LINE_END);

        if text.len() >= CHUNK {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)
}

fn field(out: &mut Vec<u8>, cell: &Cell) {
    match cell {
        Cell::Empty => {}
        Cell::Boolean(boolean) => out.extend_from_slice(if *boolean { b"true" } else { b"false" }),
        Cell::Integer(integer) => lexical::write_integer(out, *integer),
        Cell::Real(real) if real.is_finite() => lexical::write_real(out, *real),
        Cell::Real(real) => quoted(out, lexical::non_finite_word(*real)),
        Cell::Text(text) => quoted(out, text),
        Cell::Date(_) | Cell::DateTime(_) => out.extend(cell.to_string().bytes()),
    }
}

fn quoted(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    for piece in with_guards(text).split_inclusive('"') {
        out.extend_from_slice(piece.as_bytes());
        out.extend(piece.ends_with('"').then_some(b'"'));
    }
    out.push(b'"');
}
