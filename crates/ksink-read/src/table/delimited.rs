//! CSV and its kin.

use std::io::{self, Cursor, Read};

use csv::ByteRecord;
use ksink_show::words::quoted;
use ksink_show::{Error, Result, refuse};

use super::collector::Collector;
use super::columns::Columns;
use super::decimal_mark::Habit;
use super::header_rows::HeaderRows;
use super::options::TableOptions;
use super::schema::Schema;
use super::{encoding, non_entries};
use crate::input::{LONGEST_ROW, Opened};

const DELIMITERS: [(u8, &str); 4] = [(b',', "commas"), (b';', "semicolons"), (b'\t', "tabs"), (b'|', "bars")];

pub(crate) fn read(file: Opened, schema: &Schema, options: &TableOptions) -> Result<Columns> {
    let mut notes = Vec::new();
    if options.sheet.is_some() {
        notes.push("--sheet has no effect on a text file".to_owned());
    }
    let encoding = encoding::detect(&file.head, options.encoding.as_deref(), &mut notes)?;
    let head = encoding.decode(&file.head);
    let Some((delimiter, found)) = sniff(&head, schema, options) else {
        if !file.is_whole() {
            return Err(too_long().at("row 1"));
        }
        refuse!(
            "the file is empty. It needs a header such as {} and a row for each {}.",
            schema.example,
            schema.entry
        );
    };
    let stream = Cursor::new(&file.head).chain(file.rest);
    let mut rows = Rows::new(encoding.decoding(stream), delimiter);
    let mut numbers = Vec::new();
    for _ in 0..found.rows.end {
        numbers.push(rows.next_filled()?.unwrap_or_default().0);
    }
    if let Some((_, name)) = DELIMITERS[1..].iter().find(|known| known.0 == delimiter) {
        notes.push(format!("columns are separated by {name}"));
    }
    let header = found.read(&numbers, schema, options, &mut notes)?;
    let (width, header_row) = (header.cells.len(), numbers[numbers.len() - 1]);
    let quantities: Vec<usize> = header
        .headings
        .iter()
        .filter(|heading| heading.column.dimension().is_some())
        .map(|heading| heading.index)
        .collect();
    let habit = match delimiter {
        b',' => Habit::Points,
        b';' => Habit::Semicolons,
        _ => Habit::Unknown,
    };
    let mut collector = Collector::new(header, header_row, habit, options, notes);
    let mut previous = header_row;
    while let Some(number) = rows.advance()? {
        if rows.record.len() > width || number != previous + 1 {
            check_shape(&rows.record, number, width, delimiter, &quantities)?;
        }
        collector.push(number, &rows.record)?;
        previous = number;
    }
    collector.finish()
}

/// The delimiter that gives the best header, and that header.
fn sniff(head: &str, schema: &Schema, options: &TableOptions) -> Option<(u8, HeaderRows)> {
    let mut best: Option<(u8, HeaderRows)> = None;
    let start = &head.as_bytes()[..head.len().min(4096)];
    for (delimiter, _) in DELIMITERS
        .into_iter()
        .filter(|&(delimiter, _)| delimiter == b',' || head.len() > 4096 || start.contains(&delimiter))
    {
        let mut rows = Rows::new(head.as_bytes(), delimiter);
        let filled = std::iter::from_fn(|| rows.next_filled().ok()?).map(|row| row.1);
        let rank = |header: &HeaderRows| (header.score, header.cells.len());
        if let Some(found) = HeaderRows::find(filled, schema, options)
            && best.as_ref().is_none_or(|(_, best)| rank(&found) > rank(best))
        {
            best = Some((delimiter, found));
        }
    }
    best
}

/// Refuses a row whose cells have shifted, or that has swallowed the rows after it.
#[cold]
fn check_shape(
    record: &ByteRecord,
    number: u64,
    width: usize,
    delimiter: u8,
    quantities: &[usize],
) -> Result<()> {
    for (index, cell) in record.iter().enumerate().filter(|(_, cell)| cell.contains(&b'\n')) {
        // A line of a remark may have commas and figures too, but not numbers just where a row has them.
        let holds_row = |line: &[u8], first: usize| {
            let cells: Vec<&[u8]> = line.split(|&byte| byte == delimiter).collect();
            let is_prose = cells[1..].iter().all(|cell| cell.starts_with(b" "));
            let own = quantities.iter().filter_map(|column| cells.get(column.checked_sub(first)?));
            let numbers = own.filter(|cell| {
                cell.iter().find(|byte| !b" -+.\"".contains(byte)).is_some_and(u8::is_ascii_digit)
            });
            let is_full = first + cells.len() == width;
            !is_prose && numbers.count() >= if is_full { quantities.len().min(1) } else { 2 }
        };
        let lines = cell.split(|&byte| byte == b'\n');
        // A quotation mark that is never closed takes the rest of the file, with its last line's end.
        let is_unclosed = index + 1 == record.len()
            && cell.ends_with(b"\n")
            && lines
                .clone()
                .skip(1)
                .any(|line| line.iter().filter(|&&byte| byte == delimiter).count() + 1 >= width.max(2));
        if is_unclosed
            || lines.clone().enumerate().any(|(at, line)| holds_row(line, if at == 0 { index } else { 0 }))
        {
            let first = (number + 1).saturating_sub(lines.count() as u64 - u64::from(cell.ends_with(b"\n")));
            refuse!(
                "row {first}: a quotation mark opens a cell and is not closed on that row. Close it or remove it."
            );
        }
    }
    match record.iter().skip(width).find(|cell| !cell.trim_ascii().is_empty()) {
        Some(extra) if !non_entries::is_remark(&String::from_utf8_lossy(&record[0])) => refuse!(
            "row {number}: it has more cells than the header's {width}, such as {}. Put quotation marks around any value that holds a {:?}, or add the missing header.",
            quoted(&String::from_utf8_lossy(extra)),
            char::from(delimiter)
        ),
        _ => Ok(()),
    }
}

fn too_long() -> Error {
    Error::input(
        "the row is longer than the limit of 1 MiB. Check that this is a table, and that its quotation marks are closed.",
    )
}

struct Rows<R> {
    reader: csv::Reader<Lines<R>>,
    record: ByteRecord,
}

impl<R: Read> Rows<R> {
    fn new(source: R, delimiter: u8) -> Self {
        let lines = Lines { source, last: b'\n', since_row: 0 };
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .buffer_capacity(1 << 15)
            .from_reader(lines);
        Self { reader, record: ByteRecord::new() }
    }

    /// Reads the next record and returns the number of the line on which it ends.
    #[inline]
    fn advance(&mut self) -> Result<Option<u64>> {
        let first_line = self.reader.position().line();
        self.reader.get_mut().since_row = 0;
        match self.reader.read_byte_record(&mut self.record) {
            Ok(found) => Ok(found.then(|| self.reader.position().line() - 1)),
            Err(_) if self.reader.get_ref().since_row > LONGEST_ROW => {
                Err(too_long().at(format!("row {first_line}")))
            }
            Err(error) => Err(io::Error::from(error).into()),
        }
    }

    fn next_filled(&mut self) -> Result<Option<(u64, Vec<String>)>> {
        while let Some(number) = self.advance()? {
            let cells: Vec<String> =
                self.record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned()).collect();
            if cells.iter().any(|cell| !cell.trim().is_empty()) {
                return Ok(Some((number, cells)));
            }
        }
        Ok(None)
    }
}

/// Ends every line, the last one too, with `\n`, so that lines can be counted; and stops a row
/// that grows past the limit.
struct Lines<R> {
    source: R,
    last: u8,
    since_row: usize,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.since_row > LONGEST_ROW {
                return Err(io::ErrorKind::InvalidData.into());
            }
            let count = self.source.read(buffer)?;
            self.since_row += count;
            if count == 0 {
                let is_open = !matches!(std::mem::replace(&mut self.last, b'\n'), b'\n' | b'\r');
                buffer[0] = b'\n';
                return Ok(usize::from(is_open));
            }
            if self.last != b'\r' && memchr::memchr(b'\r', &buffer[..count]).is_none() {
                self.last = buffer[count - 1];
                return Ok(count);
            }
            let mut kept = 0;
            for at in 0..count {
                let byte = buffer[at];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from((self.last, byte) != (b'\r', b'\n'));
                self.last = byte;
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
