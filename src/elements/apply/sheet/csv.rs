//! Reads CSV as spreadsheets save it in any locale.

use super::{Content, Form, cell_name, file::Collector};
use crate::{Code, Error, Result, elements::Cell};
use csv::{ByteRecord, Reader, ReaderBuilder};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Of two that fit equally well, the later counts.
const DELIMITERS: [u8; 4] = [b'|', b'\t', b';', b','];

/// How many lines decide the delimiter.
const SAMPLE_LINES: usize = 50;

/// What Excel and LibreOffice save for a formula that fails, in English, German and French.
const ERRORS: [&str; 14] = [
    "#N/A", "#NV", "#VALUE!", "#WERT!", "#VALEUR!", "#REF!", "#BEZUG!", "#DIV/0!", "#NAME?", "#NOM?",
    "#NUM!", "#ZAHL!", "#NOMBRE!", "#NULL!",
];

pub(super) fn read(bytes: &[u8], name: &str, collector: &mut Collector) -> Result<Form> {
    let (text, is_unicode) = decode(bytes)?;
    let (text, delimiter) = match stated_delimiter(&text) {
        Some(stated) => stated,
        None => {
            (&*text, DELIMITERS.into_iter().max_by_key(|delimiter| fit(&text, *delimiter)).unwrap_or(b','))
        }
    };
    let text = without_padding(text, delimiter);

    collector.start_sheet(name);
    let (mut reader, mut record) = (reader(&text, delimiter), ByteRecord::new());
    let (mut row, mut start) = (0, 0);

    while reader.read_byte_record(&mut record).map_err(|error| Error::syntax(error.to_string()))? {
        let end = reader.position().byte() as usize;
        row += empty_lines(&text, start);
        if end == text.len() && ends_inside_quotes(&text.as_bytes()[start..], delimiter) {
            let cell = cell_name(row, record.len() - 1);
            return Err(Error::syntax(format!("{name}!{cell}: its quotation mark is never closed")));
        }

        for (column, field) in record.iter().enumerate().filter(|(_, field)| !field.is_empty()) {
            let field = String::from_utf8_lossy(field).into_owned();
            let is_error = ERRORS.contains(&field.as_str());
            collector.put(
                row,
                column,
                if is_error { Content::Error(field) } else { Content::Value(Cell::Text(field)) },
            )?;
        }
        if let Some(last) = collector.rows().last_mut().filter(|last| last.index == row) {
            last.len = Some(record.len());
        }
        (row, start) = (row + 1, end);
    }
    Ok(Form::Csv { delimiter, is_unicode })
}

/// The text, and whether its encoding is certain. What is not Unicode is taken for Windows-1252.
fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool)> {
    let (encoding, mark_len) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [_, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, _, 0, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let is_marked = mark_len > 0 || encoding != UTF_8;

    let (text, is_unicode) =
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_len..]) {
            Some(text) => (text, true),
            None if is_marked => {
                let message = format!("the file starts as {}, but does not keep to it", encoding.name());
                return Err(Error::new(Code::Encoding, message));
            }
            None => (WINDOWS_1252.decode_without_bom_handling(bytes).0, false),
        };
    if text.bytes().take(1024).any(|byte| byte == 0) {
        let message = "this is no xlsx or ods workbook, and no CSV in UTF-8, UTF-16 or Windows-1252";
        return Err(Error::new(Code::UnknownFormat, message));
    }
    Ok((text, is_unicode))
}

/// Excel reads a first line such as `sep=;`, and does not count it as a row.
fn stated_delimiter(text: &str) -> Option<(&str, u8)> {
    let (line, rest) = text.strip_prefix("sep=")?.split_once('\n')?;
    match line.trim_end_matches('\r').as_bytes() {
        [delimiter] => Some((rest, *delimiter)),
        _ => None,
    }
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

/// How well a delimiter cuts the first lines: whether a usual heading appears, how many lines agree in their number of
/// fields, and that number.
fn fit(text: &str, delimiter: u8) -> (bool, usize, usize) {
    let is_usual_heading = |field: &[u8]| {
        [&b"id"[..], b"GlobalId"].iter().any(|key| key.eq_ignore_ascii_case(field.trim_ascii()))
    };
    let (mut reader, mut record) = (reader(text, delimiter), ByteRecord::new());
    let (mut has_heading, mut lengths) = (false, Vec::new());

    while lengths.len() < SAMPLE_LINES && reader.read_byte_record(&mut record).unwrap_or(false) {
        has_heading |= record.len() > 1 && record.iter().any(is_usual_heading);
        lengths.push(record.len());
    }
    let count = |len: usize| lengths.iter().filter(|other| **other == len).count();
    let most_common = lengths.iter().filter(|len| **len > 1).map(|len| (count(*len), *len)).max();
    let (lines, len) = most_common.unwrap_or_default();
    (has_heading, lines, len)
}

/// Takes out the spaces between a delimiter and a quoted field, which would make its quotes ordinary characters.
fn without_padding(text: &str, delimiter: u8) -> Cow<'_, str> {
    if memchr::memmem::find(text.as_bytes(), &[delimiter, b' ', b'"']).is_none() {
        return text.into();
    }

    let mut tidy = String::with_capacity(text.len());
    for (index, piece) in text.split_inclusive('"').enumerate() {
        let unpadded = piece.strip_suffix('"').map(|before| before.trim_end_matches(' '));
        match unpadded.filter(|before| index % 2 == 0 && before.as_bytes().last() == Some(&delimiter)) {
            Some(before) => tidy.extend([before, "\""]),
            None => tidy += piece,
        }
    }
    tidy.into()
}

/// How many empty lines start at `start`. The parser passes over them, and a spreadsheet shows them as rows.
fn empty_lines(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut count = 0;
    for index in (start..bytes.len()).take_while(|index| matches!(bytes[*index], b'\r' | b'\n')) {
        let ends_pair = bytes[index] == b'\n' && index > 0 && bytes[index - 1] == b'\r';
        count += usize::from(!ends_pair);
    }
    count
}

/// The parser takes the end of the file for a closing quote, and so would make one cell of all the rest.
fn ends_inside_quotes(record: &[u8], delimiter: u8) -> bool {
    let (mut is_inside, mut may_open) = (false, true);
    for &byte in record {
        if byte == b'"' && (is_inside || may_open) {
            // A quote that follows a closing one is a doubled one.
            (is_inside, may_open) = (!is_inside, true);
        } else {
            may_open = byte == delimiter || matches!(byte, b'\r' | b'\n');
        }
    }
    is_inside
}
