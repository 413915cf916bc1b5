use ksink_read::Input;
use ksink_read::map::points::{self, Wanted};
use ksink_read::map::{self, Content, MapOptions, Shape};

use crate::{assert_says, spots};

#[test]
fn headings_among_points_are_skipped() {
    let table = "Name,coord_x,coord_y,Pop\nNorth ward,,,\nA,1,2,5\n\nSouth ward\nB,3,4,7\n";
    let (found, notes) = spots(table, None, None).unwrap();
    let found: Vec<_> =
        found.into_iter().map(|spot| (spot.point, spot.people.unwrap(), spot.source.1)).collect();
    assert_eq!(found, [([1.0, 2.0], 5.0, 3), ([3.0, 4.0], 7.0, 6)]);
    assert_says(notes, &["row 2, \"North ward\"", "row 5, \"South ward\""]);
    assert_says(spots(format!("{table}C,,,9"), None, None).err().unwrap(), &["row 7", "missing"]);
}

#[test]
fn a_bad_count_is_the_fault_of_its_point_alone() {
    let (found, _) = spots("lon,lat,people\n1,2,-9999\n1,2,5\n1,2,secret\n1,2,\n", None, None).unwrap();
    let said: Vec<String> = found
        .into_iter()
        .map(|spot| spot.people.map_or_else(|error| error.to_string(), |people| people.to_string()))
        .collect();
    for (said, parts) in
        said.iter().zip([["row 2", "negative"], ["5", "5"], ["row 4", "secret"], ["row 5", "missing"]])
    {
        assert_says(said, &parts);
    }
}

#[test]
fn pythons_nan_is_a_blank() {
    let feature = r#"{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"name":"\"NaN\\","area":NaN,"pop":5}}"#;
    let spot = spots(feature, None, None).unwrap().0.remove(0);
    assert_eq!((spot.name.as_deref(), spot.people.unwrap()), (Some("\"NaN\\"), 5.0));
}

#[test]
fn gpx_may_hold_anything_that_its_schemas_allow() {
    let gpx = r#"<?xml version="1.0"?><g:gpx version="1.0" xmlns:g="http://www.topografix.com/GPX/1/0"><g:time>soon</g:time>
        <g:wpt lat="2" lon=" 1"><g:name>Quay &amp; <![CDATA[Pier]]></g:name><g:link><g:name>no</g:name></g:link></g:wpt>
        <g:trk><g:number>1</g:number><g:trkseg><g:trkpt lat="0" lon="0"><g:course>1</g:course><g:fix>pps</g:fix></g:trkpt>
        <g:trkpt lat="0" lon="180"/><g:extensions><x:trkpt lat="9" lon="9"/></g:extensions></g:trkseg></g:trk></g:gpx>"#;
    for gpx in [gpx.to_owned(), gpx.replace("g:", "")] {
        let input = |text: &str| Input::Memory { name: "a".into(), bytes: text.into() };
        let (whole, cut, options) = (input(&gpx), input(&gpx[..gpx.len() - 60]), MapOptions::default());
        let Ok(Content::Layer(layer)) = map::open(&whole, true, &options, &mut Vec::new()) else { panic!() };
        assert!(
            matches!(&layer.features[0].shapes[..], [Shape::Line(line)] if line.len() == 2 && line[1] == [180.0, 0.0])
        );
        let wanted = Wanted { each: Some(1.0), ..Wanted::default() };
        let found = points::read(&whole, &wanted, &options, &mut Vec::new()).unwrap();
        assert_eq!((found[0].name.as_deref(), found[0].point), (Some("Quay & Pier"), [1.0, 2.0]));
        assert_says(map::open(&cut, true, &options, &mut Vec::new()).err().unwrap(), &["line 4", "GPX"]);
    }
}

#[test]
fn a_decimal_comma_in_a_quoted_coordinate_does_not_make_two_numbers() {
    let read = |coordinates: &str| {
        let geometry = format!(r#"{{"type":"Point","coordinates":{coordinates}}}"#);
        spots(format!(r#"{{"type":"Feature","geometry":{geometry},"properties":{{"pop":5}}}}"#), None, None)
    };
    for coordinates in [r#"["10.5","48.25"]"#, r#""[10.5, 48.25]""#] {
        assert_eq!(read(coordinates).unwrap().0[0].point, [10.5, 48.25]);
    }
    assert_says(read(r#"["10,5","48,25"]"#).err().unwrap(), &["feature 1", "\"10,5\"", "decimal point"]);
}

#[test]
fn an_empty_point_is_empty_however_it_is_spaced() {
    let feature = |coordinates: &str| {
        let geometry = format!(r#"{{"type":"Point","coordinates":{coordinates}}}"#);
        format!(r#"{{"type":"Feature","geometry":{geometry},"properties":{{"pop":0}}}}"#)
    };
    let (found, _) = spots(["[]", "[ ]", "[ 10, 48 ]"].map(feature).join("\n"), None, None).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|spot| spot.point)), [[10.0, 48.0]]);
}
