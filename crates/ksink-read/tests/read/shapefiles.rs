use ksink_read::map::points::Spot;
use ksink_show::Error;

use crate::{assert_says, spots, zipped};

/// A `.shp` and its `.shx`. The records are stored in the order of `stored`, with `gap` bytes after each.
fn shapes(records: &[Vec<u8>], stored: &[usize], gap: usize) -> [Vec<u8>; 2] {
    let words = |bytes: usize| (bytes as u32 / 2).to_be_bytes();
    let (mut body, mut index) = (Vec::new(), vec![Vec::new(); records.len()]);
    for &at in stored {
        index[at] = [words(100 + body.len()), words(records[at].len())].concat();
        body.extend(
            [&words(2 * at + 2)[..], &words(records[at].len()), &records[at], &vec![0xee; gap]].concat(),
        );
    }
    [body, index.concat()]
        .map(|body| [&[0, 0, 0x27, 0x0a][..], &[0; 20], &words(100 + body.len()), &[0; 72], &body].concat())
}

fn point(x: f64) -> Vec<u8> {
    [&[1, 0, 0, 0][..], &x.to_le_bytes(), &[0; 8]].concat()
}

/// A `.dbf` of names, people and empty dates. Each record starts with its mark of deletion.
fn attributes(language_driver: u8, records: &[(u8, &[u8], &str)]) -> Vec<u8> {
    let padded = |bytes: &[u8], length: usize, with: u8| [bytes, &vec![with; length - bytes.len()]].concat();
    let mut bytes = padded(&[3, 0, 0, 0, records.len() as u8, 0, 0, 0, 129, 0, 34, 0], 32, 0);
    bytes[29] = language_driver;
    for (name, kind, length) in [("NAME", b'C', 20), ("POP", b'N', 5), ("SURVEYED", b'D', 8)] {
        bytes.extend(padded(
            &[&padded(name.as_bytes(), 11, 0)[..], &[kind, 0, 0, 0, 0, length]].concat(),
            32,
            0,
        ));
    }
    bytes.push(b'\r');
    for (mark, name, people) in records {
        bytes.extend(
            [&[*mark][..], &padded(name, 20, b' '), format!("{people:>5}00000000").as_bytes()].concat(),
        );
    }
    bytes
}

fn read(members: &[(&str, &[u8])]) -> Result<Vec<Spot>, Error> {
    Ok(spots(zipped(members), None, None)?.0)
}

fn counts(spots: Vec<Spot>) -> Vec<(f64, f64)> {
    spots.into_iter().map(|spot| (spot.point[0], spot.people.unwrap())).collect()
}

#[test]
fn the_index_says_which_shape_has_which_record() {
    let dbf = attributes(0, &[(b' ', b"A", "10"), (b'*', b"B", "20"), (b' ', b"C", "30")]);
    for (stored, gap) in [([0, 1, 2], 0), ([2, 0, 1], 0), ([0, 1, 2], 6)] {
        let [shp, shx] = shapes(&[1.0, 2.0, 3.0].map(point), &stored, gap);
        let found = read(&[("._a.shp", b"shadow"), ("a.shp", &shp), ("a.shx", &shx), ("a.dbf", &dbf)]);
        assert_eq!(counts(found.unwrap()), [(1.0, 10.0), (3.0, 30.0)]);
        match read(&[("a.shp", &shp), ("a.dbf", &dbf)]) {
            Ok(found) => {
                assert_eq!((counts(found), stored, gap), (vec![(1.0, 10.0), (3.0, 30.0)], [0, 1, 2], 0))
            }
            Err(error) => assert_says(error, &[".shx"]),
        }
    }
    let [shp, _] = shapes(&[point(1.0)], &[0], 0);
    assert_says(read(&[("a.shp", &shp), ("a.dbf", &dbf)]).err().unwrap(), &["3 records for 1 shape"]);
    assert_says(read(&[("a.shp", &shp), ("a.dbf", &dbf[..150])]).err().unwrap(), &[".dbf is damaged"]);
}

#[test]
fn names_are_in_the_code_page_that_the_files_declare() {
    let [shp, _] = shapes(&[point(1.0)], &[0], 0);
    for (cpg, language_driver, bytes, name) in [
        ("1251", 0x57, &b"\xcc\xfb\xf1"[..], "Мыс"),
        ("ANSI 1250\r\n", 0, b"\xa3\xf3d\x9f", "Łódź"),
        ("88592", 0, b"\xa3\xf3d\xbc", "Łódź"),
        ("8859-9", 0, b"\xdei\xfeli", "Şişli"),
        ("OEM 850", 0, b"K\x9bge", "Køge"),
        ("936", 0, b"\xca\xd0", "市"),
        ("\u{feff}UTF8", 0xc9, "Мыс".as_bytes(), "Мыс"),
        ("", 0x26, b"\x8c\xeb\xe1", "Мыс"),
        ("", 0x64, b"\x9d\xa2d\xab", "Łódź"),
        ("", 0x13, b"\x8e\x73", "市"),
        ("", 0x03, "Køge".as_bytes(), "Køge"),
    ] {
        let dbf = attributes(language_driver, &[(b' ', bytes, "1")]);
        let found = read(&[("a.shp", &shp), ("a.dbf", &dbf), ("a.cpg", cpg.as_bytes())]).unwrap();
        assert_eq!(found[0].name.as_deref(), Some(name), "{cpg} {language_driver}");
    }
}

#[test]
fn holes_are_told_by_nesting_whichever_way_rings_run() {
    let square = |x: f64, side: f64| {
        [[x, -side], [x, side], [x + 2.0 * side, side], [x + 2.0 * side, -side], [x, -side]]
    };
    // Land of 64 about 4, a lake of 16 about 3, an island in it of 4 about 3, and land of 4 about 21.
    let rings = [square(2.0, 1.0), square(0.0, 4.0), square(20.0, 1.0), square(1.0, 2.0)];
    for directions in 0..16 {
        let mut record = [&[5, 0, 0, 0][..], &[0; 32]].concat();
        record.extend([4_u32, 20, 0, 5, 10, 15].into_iter().flat_map(u32::to_le_bytes));
        for (at, mut ring) in rings.into_iter().enumerate() {
            if directions >> at & 1 == 1 {
                ring.reverse();
            }
            record.extend(ring.as_flattened().iter().flat_map(|value| value.to_le_bytes()));
        }
        let found = read(&[
            ("a.shp", &shapes(&[record], &[0], 0)[0]),
            ("a.dbf", &attributes(0, &[(b' ', b"A", "1")])),
        ]);
        assert_eq!(found.unwrap()[0].point, [(256.0 - 48.0 + 12.0 + 84.0) / 56.0, 0.0]);
    }
}

#[test]
fn two_fields_of_one_name_are_not_mixed() {
    let [shp, _] = shapes(&[1.0, 2.0].map(point), &[0, 1], 0);
    let mut dbf = attributes(0, &[(b' ', b"A", "10"), (b' ', b"B", "")]);
    dbf[96..108].copy_from_slice(b"POP\0\0\0\0\0\0\0\0N");
    let error = read(&[("a.shp", &shp), ("a.dbf", &dbf)]).err().unwrap();
    assert_says(error, &["both \"POP\" and \"POP_2\"", "--column people="]);
}
