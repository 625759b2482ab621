//! Workbooks, JSON, XML and NumPy's files, and their limits.

use std::io::{Cursor, Write};

use tourlab_tsplib::Instance;

use crate::matrices::{FOUR, assert_weights};
use crate::{assert_refused, parse};

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook whose one sheet has these cells, each with its address.
fn xlsx(cells: &[(&str, &str)]) -> Vec<u8> {
    let cell = |&(at, value): &(&str, &str)| match value.parse::<f64>() {
        Ok(_) => format!(r#"<row><c r="{at}"><v>{value}</v></c></row>"#),
        Err(_) if value.starts_with('=') => {
            format!(r#"<row><c r="{at}"><f>{}</f><v/></c></row>"#, &value[1..])
        }
        Err(_) => format!(r#"<row><c r="{at}" t="inlineStr"><is><t>{value}</t></is></c></row>"#),
    };
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    zipped(&[
        (
            "_rels/.rels",
            &relation("officeDocument", "xl/workbook.xml"),
        ),
        (
            "xl/workbook.xml",
            r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="Depots" sheetId="1" r:id="r1"/></sheets></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &relation("worksheet", "worksheets/sheet1.xml"),
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!(
                "<worksheet><sheetData>{}</sheetData></worksheet>",
                cells.iter().map(cell).collect::<String>()
            ),
        ),
    ])
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Depots">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

fn ods_row(rows: u32, columns: u32, value: f64) -> String {
    format!(
        r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell table:number-columns-repeated="{columns}" office:value-type="float" office:value="{value}"/></table:table-row>"#
    )
}

#[test]
fn a_workbook_reads_as_its_sheet_would_in_csv() {
    let cells = [
        ("B2", "name"),
        ("C2", "x"),
        ("D2", "y"),
        ("B3", "#1 \"Mill\""),
        ("C3", "1.234"),
        ("D3", "2"),
        ("C5", "3"),
        ("D5", "4"),
    ];
    let sheet = Instance::parse(&xlsx(&cells)).unwrap();
    assert_eq!(
        sheet.points().unwrap(),
        [[1.234, 2.0, 0.0], [3.0, 4.0, 0.0]]
    );
    assert_eq!(sheet.city_name(0), Some("#1 \"Mill\""));
    assert_eq!(
        sheet.read_as(),
        "x and y with names, in the sheet \"Depots\""
    );
    let faulty = Instance::parse(&xlsx(&cells[..7])).unwrap_err().cause;
    assert!(
        faulty.starts_with("the sheet \"Depots\": row 5: the row has no y"),
        "{faulty}"
    );
    let repeated = Instance::parse(&ods(&(ods_row(2, 2, 150.5) + &ods_row(1, 2, 7.0)))).unwrap();
    assert_eq!(
        repeated.fingerprint(),
        parse("150.5 150.5\n150.5 150.5\n7 7").fingerprint()
    );
}

#[test]
fn a_small_file_that_stands_for_a_huge_one_is_refused() {
    let refusal = |bytes: &[u8]| Instance::parse(bytes).unwrap_err().cause;
    assert!(refusal(&ods(&ods_row(90_000, 1000, 1.0))).contains("more than the limit"));
    assert!(refusal(&xlsx(&[("A1", "1"), ("XFD1048576", "2")])).contains("the sheet"));
    assert!(refusal(&zipped(&[("a.tsp", "1 2")])).contains("unpack it"));
    assert!(refusal("[".repeat(100_000).as_bytes()).contains("nested too deeply"));
    let huge = npy(
        "'descr': '<f8', 'fortran_order': False, 'shape': (4000000000, 2)",
        &[0; 16],
    );
    assert!(refusal(&huge).contains("cut short"));
}

fn npy(header: &str, data: &[u8]) -> Vec<u8> {
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn numpy_arrays_are_read_in_either_order_and_in_batches() {
    let matrix = npy(
        "'descr': '>f8', 'fortran_order': False, 'shape': (4, 4)",
        FOUR.map(f64::to_be_bytes).as_flattened(),
    );
    let wanted = Instance::from_real_matrix("", 4, FOUR.into()).unwrap();
    assert_eq!(Instance::parse(&matrix), Ok(wanted));
    let numbers = [1_i16, 2, 3, 4, -5, 6, 7, 8].map(i16::to_le_bytes);
    let batch = npy(
        "'descr': '<i2', 'fortran_order': True, 'shape': (2, 2, 2)",
        numbers.as_flattened(),
    );
    let batch = Instance::parse_all(&batch, None).unwrap();
    assert_eq!(
        batch[0].points().unwrap(),
        [[1.0, -5.0, 0.0], [3.0, 7.0, 0.0]]
    );
    assert_eq!(batch.len(), 2);
}

#[test]
fn tsplibs_xml_is_a_matrix_in_which_edges_may_be_missing() {
    let xml = |vertices: &str| {
        format!(
            "<?xml version=\"1.0\"?>\n<travellingSalesmanProblemInstance><graph>\n{vertices}</graph></travellingSalesmanProblemInstance>"
        )
    };
    let pair = xml(r#"<vertex><edge cost="8.05e+01">1</edge></vertex><vertex/>"#);
    assert_weights(&[0.0, 80.5, f64::INFINITY, 0.0], "2", false, &[&pair]);
    assert_refused(
        Instance::parse,
        &[
            (
                &xml(r#"<vertex><edge cost="1">1</edge></vertex>"#),
                3,
                "count from 0 to 0",
            ),
            (&xml("<vertex><edge>0</edge></vertex>"), 3, "no cost"),
            (&pair[..pair.len() - 44], 3, "cut short"),
            ("{\"a\": 1,\n\"b\" 2}", 2, "JSON cannot be read"),
            ("{\"a\": 1}", 0, "neither GeoJSON nor a table"),
        ],
    );
}

#[test]
fn a_formula_without_its_value_is_named() {
    let cells = [
        ("A1", "x"),
        ("B1", "y"),
        ("A2", "1"),
        ("B2", "2"),
        ("A3", "=B2"),
        ("B3", "5"),
    ];
    let refusal = Instance::parse(&xlsx(&cells)).unwrap_err().cause;
    let short = Instance::parse(&xlsx(&cells[..5])).unwrap();
    for message in [refusal, short.warnings(short.default_metric()).concat()] {
        assert!(
            message.contains("row 3, column 1 was never calculated"),
            "{message}"
        );
    }
}
