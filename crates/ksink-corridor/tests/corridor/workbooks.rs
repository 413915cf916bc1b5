use ksink_corridor::{Site, TableOptions};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

use crate::{HARBOUR, assert_is_harbour, assert_says, options, read, read_with, zipped};

/// The table two rows down and one column in. The people are stored as text.
fn sheet(name: &str, table: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap().write(0, 0, "A title").unwrap();
    for (row, line) in (2..).zip(table.lines()) {
        for (column, cell) in (1..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) if column != 3 => sheet.write(row, column, number).unwrap(),
                _ => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    sheet
}

fn workbook<const N: usize>(sheets: [Worksheet; N]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

#[test]
fn the_one_sheet_with_a_table_is_found() {
    let mut table = sheet("Road", HARBOUR);
    table.write(1_000_000, 16_000, "a stray note").unwrap();
    let corridor = read(workbook([sheet("Read me", "Nothing here"), table]));
    assert_is_harbour(&corridor, "xlsx");
    assert_says(corridor.notes().concat(), &["\"Road\"", "row 3"]);
}

#[test]
fn two_tables_need_a_choice() {
    let bytes = workbook([sheet("Summer", &HARBOUR.replace("120", "999")), sheet("Winter", HARBOUR)]);
    assert_says(
        read_with(&bytes, &TableOptions::default()).unwrap_err(),
        &["\"Summer\" and \"Winter\"", "--sheet"],
    );
    assert_says(
        read_with(&bytes, &options(&[("sheet", "Autumn")])).unwrap_err(),
        &["no sheet \"Autumn\"", "\"Winter\""],
    );
    for name in ["winter", "2"] {
        assert_is_harbour(&read_with(&bytes, &options(&[("sheet", name)])).unwrap(), name);
    }
}

#[test]
fn a_number_that_became_a_date_is_refused() {
    let mut table = sheet("Road", HARBOUR);
    table
        .write_with_format(
            3,
            4,
            ExcelDateTime::from_ymd(2024, 3, 1).unwrap(),
            &Format::new().set_num_format("d.m"),
        )
        .unwrap();
    assert_says(
        read_with(workbook([table]), &TableOptions::default()).unwrap_err(),
        &["sheet \"Road\": row 4", "2024-03-01"],
    );
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><table:table table:name="S">{rows}</table:table></office:document-content>"#
    );
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn ods_is_read_and_its_repeats_are_bounded() {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(number) => format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        ),
    };
    let rows: String = HARBOUR
        .lines()
        .map(|line| {
            format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>())
        })
        .collect();
    let block = |value: &str| {
        format!(
            r#"{rows}<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000" {value}/></table:table-row>"#
        )
    };
    assert_is_harbour(&read(ods(&block(""))), "ods");
    assert_says(
        read_with(ods(&block(r#"office:value-type="float" office:value="1""#)), &TableOptions::default())
            .unwrap_err(),
        &["limit"],
    );
}

#[test]
fn damaged_and_oversized_archives_are_refused() {
    let whole = workbook([sheet("Road", HARBOUR)]);
    assert_says(read_with(&whole[..whole.len() / 2], &TableOptions::default()).unwrap_err(), &["damaged"]);
    let mut huge = zipped(&[("xl/workbook.xml", b"x")]);
    let directory = huge.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    huge[directory + 24..directory + 28].copy_from_slice(&3_000_000_000_u32.to_le_bytes());
    assert_says(read_with(huge, &TableOptions::default()).unwrap_err(), &["limit of 1 GiB"]);
}

#[test]
fn what_the_sheet_shows_is_what_is_read() {
    let mut table = sheet("Road", &HARBOUR.replace("capacity", "capacity,site"));
    for (row, km) in (3..).zip([0.0, 0.4, 0.65]) {
        table.write_with_format(row, 2, km, &Format::new().set_num_format("0.00 \"km\"")).unwrap();
    }
    table.merge_range(3, 5, 4, 5, "no", &Format::new()).unwrap();
    let corridor = read(workbook([table]));
    assert_is_harbour(&corridor, "xlsx");
    assert_eq!(
        [0, 1, 2].map(|place| corridor.site(place)),
        [Site::Forbidden, Site::Forbidden, Site::Allowed]
    );
}
