//! Workbooks in xlsx and ods. calamine reads them, once it is known that they unpack to a bearable size.

use std::io::{self, BufReader, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::Transcript;
use crate::error::quoted;
use crate::table::Hints;
use crate::{Error, Instance, ReadAs, limits};

const ODS_CONTENT: &str = "content.xml";
const XLSX_CONTENT: &str = "xl/workbook.xml";
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// What calamine takes for each cell of an ods sheet, with its formula.
const ODS_CELL_BYTES: u64 = 56;

pub(super) fn recognizes(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the workbook is damaged or cut short: {error}"))
}

fn too_large() -> Error {
    let limit = limits::WORKBOOK_BYTES >> 20;
    Error::new(format!(
        "the workbook unpacks to more than the limit of {limit} MiB; save the sheet as CSV"
    ))
}

/// The instance of the first visible sheet that holds one.
pub(super) fn parse(bytes: &[u8], read_as: Option<ReadAs>) -> Result<Instance, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_ods = archive.by_name(ODS_CONTENT).is_ok();
    if !is_ods && archive.by_name(XLSX_CONTENT).is_err() {
        return Err(Error::new(
            "the file is a zip archive, and no xlsx or ods workbook; unpack it",
        ));
    }
    // The sizes that an archive states may be false, so it is unpacked once into nothing.
    let mut left = limits::WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        if member.size() > left {
            return Err(too_large());
        }
        let size = io::copy(&mut member.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    if is_ods {
        check_repeats(archive.by_name(ODS_CONTENT).map_err(damaged)?)?;
    }
    let read = if is_ods { ods_sheets } else { xlsx_sheets };
    let sheets = catch_unwind(AssertUnwindSafe(|| read(bytes)))
        .map_err(|_| damaged("it cannot be read"))??;
    choose(sheets, read_as)
}

fn choose(mut sheets: Vec<Sheet>, read_as: Option<ReadAs>) -> Result<Instance, Error> {
    sheets.retain(|sheet| !sheet.transcript.0.trim().is_empty() || sheet.uncalculated.is_some());
    let (mut first_error, mut notes) = (None, Vec::new());
    for (index, sheet) in sheets.iter().enumerate() {
        let name = format!("the sheet {}", quoted(&sheet.name));
        match sheet.transcript.instance(Hints::of(read_as)) {
            Ok(mut instance) => {
                notes.extend(sheets.get(index + 1).map(|next| {
                    format!(
                        "{name} is read, and {} and any later ones are not",
                        quoted(&next.name)
                    )
                }));
                instance.notes.extend(notes);
                instance.notes.extend(sheet.formula_note());
                return Ok(instance.found_in(&name));
            }
            Err(mut error) => {
                error
                    .cause
                    .extend(sheet.formula_note().map(|note| format!("; {note}")));
                notes.push(format!("{name} is passed over: {}", error.cause));
                first_error.get_or_insert(Error::new(format!("{name}: {}", error.cause)));
            }
        }
    }
    Err(first_error.unwrap_or_else(|| Error::new("the workbook is empty")))
}

struct Sheet {
    name: String,
    transcript: Transcript,
    /// Where the next cell goes.
    place: (u32, u32),
    /// The first formula that was saved without its value, as libraries write them.
    uncalculated: Option<(u32, u32)>,
}

impl Sheet {
    fn visible(metadata: &[calamine::Sheet]) -> Vec<Self> {
        let shown = metadata
            .iter()
            .filter(|sheet| sheet.visible == SheetVisible::Visible);
        let new = |sheet: &calamine::Sheet| Self {
            name: sheet.name.clone(),
            transcript: Transcript::default(),
            place: (0, 0),
            uncalculated: None,
        };
        shown.map(new).collect()
    }

    fn formula_note(&self) -> Option<String> {
        let (row, column) = self.uncalculated?;
        Some(format!(
            "the formula in row {}, column {} was never calculated, so it and any like it are empty; open the \
             workbook in a spreadsheet program and save it",
            u64::from(row) + 1,
            u64::from(column) + 1
        ))
    }

    /// Cells come row by row. `room` is what all sheets' text may still take.
    fn put(&mut self, place: (u32, u32), value: &Data, room: &mut u64) -> Result<(), Error> {
        if *value == Data::Empty {
            return Ok(());
        }
        if place < self.place || place.0 >= MOST_ROWS || place.1 >= MOST_COLUMNS {
            return Err(damaged("a cell is out of place"));
        }
        let before = self.transcript.0.len();
        while self.place.0 < place.0 {
            self.transcript.end_row()?;
            self.place = (self.place.0 + 1, 0);
        }
        (self.place.1..place.1).for_each(|_| self.transcript.text(""));
        self.place.1 = place.1 + 1;
        match value {
            Data::Float(value) => self.transcript.real(*value),
            // A number that a spreadsheet has turned into a date must not pass for its serial number.
            Data::DateTime(_) => self.transcript.text("a date or time"),
            other => self.transcript.text(&other.to_string()),
        }
        *room = room
            .checked_sub((self.transcript.0.len() - before) as u64)
            .ok_or_else(too_large)?;
        Ok(())
    }
}

fn xlsx_sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Sheet::visible(workbook.sheets_metadata());
    let mut room = limits::WORKBOOK_BYTES;
    for sheet in &mut sheets {
        // Cell by cell, since one cell in the far corner would make a range of billions.
        let mut cells = match workbook.worksheet_cells_reader(&sheet.name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(damaged)?,
        };
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = Data::from(cell.value);
            if cell.formula.is_some() && value == Data::Empty {
                sheet.uncalculated.get_or_insert(cell.pos);
            }
            sheet.put(cell.pos, &value, &mut room)?;
        }
    }
    Ok(sheets)
}

fn ods_sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Sheet::visible(workbook.sheets_metadata());
    let mut room = limits::WORKBOOK_BYTES;
    for sheet in &mut sheets {
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            sheet.put((top + row as u32, left + column as u32), value, &mut room)?;
        }
    }
    Ok(sheets)
}

/// An ods file can repeat a cell or a row a million times in a few bytes, and calamine makes every copy.
fn check_repeats(content: impl Read) -> Result<(), Error> {
    let count = |tag: &BytesStart, name: &str| {
        let attribute = tag.try_get_attribute(name).ok().flatten();
        attribute
            .and_then(|count| count.value.parse::<u64>().ok())
            .unwrap_or(1)
            .min(1 << 24)
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    // The rows and columns so far, how often the current ones repeat, and the extent of the cells in use.
    let (mut rows, mut columns, mut row_copies, mut cell_copies) = (0_u64, 0_u64, 1, 1);
    let (mut height, mut width, mut bytes) = (0, 0, 0_u64);
    loop {
        buffer.clear();
        let mut text = 0;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "table" => {
                    bytes += height * width * ODS_CELL_BYTES;
                    (rows, height, width) = (0, 0, 0);
                }
                "table-row" => {
                    row_copies = count(&tag, "table:number-rows-repeated");
                    (rows, columns) = (rows + row_copies, 0);
                }
                "table-cell" | "covered-table-cell" => {
                    cell_copies = count(&tag, "table:number-columns-repeated");
                    columns += cell_copies;
                    if tag.contains("value") || tag.contains("formula") {
                        (height, width, text) = (rows, width.max(columns), tag.len() as u64);
                    }
                }
                "s" => text = count(&tag, "text:c"),
                _ => {}
            },
            Event::Text(content) => text = content.len() as u64,
            Event::Eof => return Ok(()),
            _ => {}
        }
        bytes = bytes.saturating_add(text.saturating_mul(row_copies * cell_copies));
        if bytes.saturating_add(height.saturating_mul(width).saturating_mul(ODS_CELL_BYTES))
            > limits::WORKBOOK_BYTES
        {
            return Err(too_large());
        }
    }
}
