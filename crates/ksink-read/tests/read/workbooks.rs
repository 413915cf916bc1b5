use ksink_read::TableOptions;
use ksink_read::table::usual::SITE;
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
    let columns = read(workbook([sheet("Read me", "Nothing here"), table]));
    assert_is_harbour(&columns, "xlsx");
    assert_says(columns.notes.concat(), &["\"Road\"", "row 3"]);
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

/// A workbook of named sheets, each given as its rows' XML.
fn ods(sheets: &[(&str, &str)]) -> Vec<u8> {
    let sheets: String = sheets
        .iter()
        .map(|(name, rows)| format!(r#"<table:table table:name="{name}">{rows}</table:table>"#))
        .collect();
    let content = format!("<office:document-content>{sheets}</office:document-content>");
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

/// A cell that starts with `<` is XML already.
fn ods_rows(table: &str) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(number) => format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#),
        Err(_) if text.starts_with('<') => text.to_owned(),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        ),
    };
    let row = |line: &str| {
        format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>())
    };
    table.lines().map(row).collect()
}

#[test]
fn ods_sheets_are_numbered_in_the_order_of_their_tabs() {
    let bytes = ods(&[("Winter", &ods_rows(HARBOUR)), ("Summer", &ods_rows(&HARBOUR.replace("120", "999")))]);
    assert_is_harbour(&read_with(bytes, &options(&[("sheet", "1")])).unwrap(), "ods");
}

#[test]
fn what_an_ods_sheet_shows_is_what_is_read() {
    let km = |km: f64| {
        format!(
            r#"<table:table-cell office:value-type="float" office:value="{km}"><office:annotation><text:p>5 ft</text:p></office:annotation><text:p>{km:.1} km</text:p></table:table-cell>"#
        )
    };
    let merged = r#"<table:table-cell office:value-type="string" table:number-rows-spanned="2"><text:p>no</text:p></table:table-cell>"#;
    let table = format!(
        "name,position,people,capacity,site\nHarbour,{},120,1.3,{merged}\nMarket,{},300,2.6,<table:covered-table-cell/>\nSchool,{},80",
        km(0.0),
        km(0.4),
        km(0.65)
    );
    let columns = read(ods(&[("Notes", &ods_rows("Nothing here")), ("Road", &ods_rows(&table))]));
    assert_is_harbour(&columns, "ods");
    assert_eq!(columns.choices(SITE, &["yes", "no", "existing"]), ["no", "no", "yes"]);

    let empty_text =
        format!(r#"{table},,<table:table-cell table:formula="of:=E2"><text:p/></table:table-cell>"#);
    assert_is_harbour(&read(ods(&[("Road", &ods_rows(&empty_text))])), "a formula that gave nothing");
    let table = format!(r#"{table},,<table:table-cell table:formula="of:=E2"/>"#);
    assert_says(
        read_with(ods(&[("Road", &ods_rows(&table))]), &TableOptions::default()).unwrap_err(),
        &["row 4", "formula with no value"],
    );
}

#[test]
fn ods_is_read_and_its_repeats_are_bounded() {
    let rows = ods_rows(HARBOUR);
    let block = |value: &str| {
        format!(
            r#"{rows}<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000" {value}/></table:table-row>"#
        )
    };
    assert_is_harbour(&read(ods(&[("S", &block(""))])), "ods");
    assert_says(
        read_with(
            ods(&[("S", &block(r#"office:value-type="float" office:value="1""#))]),
            &TableOptions::default(),
        )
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
fn a_number_format_gives_its_unit_and_scale() {
    let with = |column: u16, values: [f64; 3], format: &str| {
        let mut table = sheet("Road", HARBOUR);
        for (row, value) in (3..).zip(values) {
            table.write_with_format(row, column, value, &Format::new().set_num_format(format)).unwrap();
        }
        read_with(workbook([table]), &TableOptions::default())
    };
    for (format, metres) in [
        (r#"0.0," km""#, 1.0),
        (r#"0,.00" km""#, 1.0),
        (r#""km "0.0"#, 1000.0),
        (r#""km "0\+000"#, 1.0),
        (r#"0\+00" ft""#, 0.3048),
        (r"[Blue]#,##0.00\ [$km-409]_);[Red]0", 1000.0),
        (r#"General" km""#, 1000.0),
        (r#"0.0,"k""#, 1.0),
    ] {
        assert_is_harbour(&with(2, [0.0, 400.0 / metres, 650.0 / metres], format).unwrap(), format);
    }
    assert_is_harbour(&with(3, [120.0, 300.0, 80.0], r#"0" residents""#).unwrap(), "other words");
    assert_is_harbour(&with(3, [0.12, 0.3, 0.08], r#"0.0" thousand""#).unwrap(), "thousands");
    assert_says(with(3, [1.0, 2.0, 3.0], r#"0.0" million""#).unwrap_err(), &["row 4", "million"]);
}

#[test]
fn an_ods_format_may_show_metres_as_kilometres() {
    let style = |factor: u32| {
        format!(
            r#"<number:number-style><number:number number:display-factor="{factor}"/><number:text> km</number:text></number:number-style>"#
        )
    };
    let cell = r#"<table:table-cell office:value-type="float" office:value="400"><text:p>0.4 km</text:p></table:table-cell>"#;
    let rows = ods_rows(&HARBOUR.replace("400", cell).replace("650", "650 m"));
    assert_is_harbour(&read(ods(&[("S", &(style(1000) + &rows))])), "ods");
    let both = ods(&[("S", &(style(1000) + &style(1) + &rows))]);
    assert_says(read_with(both, &TableOptions::default()).unwrap_err(), &["different scales", "0.4 km"]);
}

#[test]
fn what_the_sheet_shows_is_what_is_read() {
    let mut table = sheet("Road", &HARBOUR.replace("capacity", "capacity,site"));
    for (row, km) in (3..).zip([0.0, 0.4, 0.65]) {
        table.write_with_format(row, 2, km, &Format::new().set_num_format("0.00 \"km\"")).unwrap();
    }
    table.merge_range(3, 5, 4, 5, "no", &Format::new()).unwrap();
    let columns = read(workbook([table]));
    assert_is_harbour(&columns, "xlsx");
    assert_eq!(columns.choices(SITE, &["yes", "no", "existing"]), ["no", "no", "yes"]);
}

#[test]
fn a_format_that_scales_is_weighed_against_the_header() {
    let with = |header: &str, column: u16, values: [f64; 3], format: &str| {
        let mut table = sheet("Road", HARBOUR);
        table.write(2, column, header).unwrap();
        for (row, value) in (3..).zip(values) {
            table.write_with_format(row, column, value, &Format::new().set_num_format(format)).unwrap();
        }
        read_with(workbook([table]), &TableOptions::default())
    };
    let (people, metres) = ([120.0, 300.0, 80.0], [0.0, 400.0, 650.0]);
    for (header, column, values, format) in [
        ("people (thousands)", 3, people, "#,##0.0,"),
        ("people ('000)", 3, people, r#"0.00,"k""#),
        ("people", 3, people, "#,##0,"),
        ("position (km)", 2, metres, "0.00,"),
        ("position (km)", 2, metres, r"0\+000"),
        ("Station (ft)", 2, metres.map(|metres| metres / 0.3048), r#""Sta "0+00.00"#),
    ] {
        assert_is_harbour(&with(header, column, values, format).unwrap(), format);
    }
    assert_says(with("position (m)", 2, metres, "0.0,").unwrap_err(), &["row 4", "number format"]);
    assert_says(with("position", 2, metres, "0+00").unwrap_err(), &["row 4", "(ft)"]);
    for format in ["0%", "0.0%", r#"0" %""#] {
        assert_says(with("people", 3, [0.24, 0.6, 0.16], format).unwrap_err(), &["row 4", "percentage"]);
    }
}

#[test]
fn a_formula_that_was_never_calculated_is_not_zero() {
    let with = |results: [Option<&str>; 2]| {
        let mut table = sheet("Road", HARBOUR);
        for (row, result) in (3..).zip(results) {
            let formula = rust_xlsxwriter::Formula::new("=G1+G2");
            table
                .write(row, 3, result.into_iter().fold(formula, |formula, result| formula.set_result(result)))
                .unwrap();
        }
        read_with(workbook([table]), &TableOptions::default())
    };
    assert_says(with([None, None]).unwrap_err(), &["row 4", "formula with no value"]);
    assert_eq!(
        with([Some("0"), Some("7")]).unwrap().values(ksink_read::table::usual::PEOPLE),
        [0.0, 7.0, 80.0]
    );
}

#[test]
fn stray_cells_cost_nothing_wherever_they_stand() {
    let mut table = sheet("Road", HARBOUR);
    (3..5000).for_each(|row| _ = table.write(row, 16_383, "checked").unwrap());
    let columns = read(workbook([table]));
    assert_is_harbour(&columns, "xlsx");
    assert_says(columns.notes.concat(), &["4,994 rows with only stray cells"]);
    let far = r#"<table:table-row table:number-rows-repeated="1000000"/><table:table-row><table:table-cell table:number-columns-repeated="16000"/>
        <table:table-cell office:value-type="float" office:value="1"/></table:table-row>"#;
    assert_is_harbour(&read(ods(&[("S", &(ods_rows(HARBOUR) + far))])), "ods");
}

#[test]
fn an_ods_error_or_percentage_is_no_amount() {
    for (attributes, shown, said) in [
        (r#"table:formula="of:=1/0" office:value-type="float" office:value="0""#, "#DIV/0!", "#DIV/0!"),
        (
            r#"office:value-type="string" office:string-value="" calcext:value-type="error""#,
            "Err:502",
            "Err:502",
        ),
        (r#"office:value-type="percentage" office:value="0.6""#, "60%", "percentage"),
    ] {
        let cell = format!("<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>");
        let bytes = ods(&[("S", &ods_rows(&HARBOUR.replace("300", &cell)))]);
        assert_says(read_with(bytes, &TableOptions::default()).unwrap_err(), &["row 3", said]);
    }
}

#[test]
fn an_ods_column_has_the_format_of_its_style() {
    let with = |header: &str, number: &str| {
        let styles = format!(
            r#"<number:number-style style:name="N1">{number}</number:number-style><style:style style:name="ce1" style:data-style-name="N1"/>
            <table:table-column/><table:table-column table:default-cell-style-name="ce1"/>"#
        );
        read(ods(&[("S", &(styles + &ods_rows(&HARBOUR.replace("position", header))))]))
    };
    assert_is_harbour(&with("position (km)", r#"<number:number number:display-factor="1000"/>"#), "scaled");
    let chainage = r#"<number:number><number:embedded-text number:position="3">+</number:embedded-text></number:number>"#;
    assert_is_harbour(&with("position (km)", chainage), "chainage");
}
