//! Shapefiles, loose or zipped, as in Esri's "Shapefile Technical Description".

mod dbf;
mod rings;
mod shp;

use dbf::Dbf;
use ksink_show::words::{counted, list, quoted};
use ksink_show::{Result, refuse};

use super::layer::{Feature, Layer, Shape};
use crate::input::{Input, damaged, member_names, open_archive, read_member};
use crate::table::code_page::CodePage;
use crate::table::encoding;

/// The files of one shapefile.
pub(super) struct Parts {
    shp: Vec<u8>,
    shx: Option<Vec<u8>>,
    dbf: Option<Vec<u8>>,
    prj: Option<Vec<u8>>,
    cpg: Option<Vec<u8>>,
}

/// The text of a `.prj` or a `.cpg`, which editors may have saved in any encoding.
fn text_of(file: Option<&[u8]>) -> Option<String> {
    Some(encoding_rs::UTF_8.decode(file?).0.trim_matches(|c| c <= ' ').to_owned())
        .filter(|text| !text.is_empty())
}

impl Parts {
    fn gather(shp: Vec<u8>, mut sidecar: impl FnMut(&str) -> Result<Option<Vec<u8>>>) -> Result<Self> {
        Ok(Self {
            shp,
            shx: sidecar("shx")?,
            dbf: sidecar("dbf")?,
            prj: sidecar("prj")?,
            cpg: sidecar("cpg")?,
        })
    }

    pub fn read(self, chosen_encoding: Option<&str>, notes: &mut Vec<String>) -> Result<Layer> {
        let shapes = shp::read(&self.shp, self.shx.as_deref())?;
        let mut layer = Layer::default();
        layer.crs = text_of(self.prj.as_deref());
        let Some(dbf) = &self.dbf else {
            notes.push("it has no .dbf beside it, and so no attributes".to_owned());
            layer.features =
                shapes.into_iter().map(|shapes| Feature { shapes, ..Feature::default() }).collect();
            return Ok(layer);
        };
        let dbf =
            Dbf::new(dbf).ok_or_else(|| damaged("shapefile's .dbf", "its header does not fit its size"))?;
        let code_page = self.code_page(&dbf, chosen_encoding, notes)?;
        add_features(&mut layer, shapes, &dbf, code_page, notes)?;
        Ok(layer)
    }

    /// The user's word comes first, then the `.cpg`, the language driver byte and a guess.
    fn code_page(&self, dbf: &Dbf, chosen: Option<&str>, notes: &mut Vec<String>) -> Result<CodePage> {
        let (sample, declared) =
            (dbf.sample(), text_of(self.cpg.as_deref()).and_then(|label| CodePage::named(&label)));
        // The user may mean another file, if this one is the UTF-8 that it says it is.
        let is_certain =
            declared == Some(CodePage::Web(encoding_rs::UTF_8)) && str::from_utf8(&sample).is_ok();
        if let Some(label) = chosen.filter(|_| !is_certain) {
            return encoding::named(label);
        }
        if let Some(declared) = declared {
            return Ok(declared);
        }
        // Programs that write UTF-8 often leave an old byte in place.
        match dbf.code_page().filter(|_| str::from_utf8(&sample).is_err()) {
            Some(declared) => Ok(declared),
            None => encoding::detect(&sample, None, notes),
        }
    }
}

/// Names are cut to ten letters, so two may be the same. Sharing a field would mix their values.
fn add_fields(layer: &mut Layer, dbf: &Dbf, code_page: CodePage, notes: &mut Vec<String>) {
    for (index, field) in dbf.fields.iter().enumerate() {
        let given = code_page.decode(field.name);
        let (mut name, mut copy) = (given.to_string(), 1);
        while layer.field(&name) < index {
            copy += 1;
            name = format!("{given}_{copy}");
        }
        if copy == 2 {
            notes.push(format!(
                "its .dbf repeats the name {}, so the second is {}",
                quoted(&given),
                quoted(&name)
            ));
        }
    }
}

fn add_features(
    layer: &mut Layer,
    shapes: Vec<Vec<Shape>>,
    dbf: &Dbf,
    code_page: CodePage,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut records: Vec<Option<&[u8]>> = dbf.records().collect();
    if records.len() != shapes.len() {
        // The .shp may have been packed, and the .dbf not.
        records.retain(Option::is_some);
    }
    if records.len() != shapes.len() {
        refuse!(
            "its .dbf has {} for {}. Export the layer again.",
            counted(dbf.records().len(), "record"),
            counted(shapes.len(), "shape")
        );
    }
    add_fields(layer, dbf, code_page, notes);
    for (shapes, record) in shapes.into_iter().zip(&records) {
        let Some(record) = record else { continue };
        let cells = dbf.fields.iter().map(|field| dbf.cell(record, field, code_page));
        let attributes = cells.enumerate().filter_map(|(index, cell)| Some((index, cell?))).collect();
        layer.features.push(Feature { shapes, attributes });
    }
    if layer.features.len() < records.len() {
        let deleted = counted(records.len() - layer.features.len(), "record");
        notes.push(format!("left out {deleted} that its .dbf marks as deleted"));
    }
    Ok(())
}

pub(super) fn beside(input: &Input, shp: Vec<u8>) -> Result<Parts> {
    let Input::Path(path) = input else { return Parts::gather(shp, |_| Ok(None)) };
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shx")) {
        refuse!("this is a shapefile's index. Name the .shp beside it.");
    }
    // Files that come from Windows may differ in the case of any letter.
    let in_any_case = |wanted: &std::path::Path| {
        let folder = std::fs::read_dir(std::path::absolute(wanted).ok()?.parent()?).ok()?;
        let name = wanted.file_name()?;
        folder
            .flatten()
            .filter(|entry| entry.file_name().eq_ignore_ascii_case(name))
            .map(|entry| entry.path())
            .min()
    };
    Parts::gather(shp, |extension| {
        let wanted = path.with_extension(extension);
        let found = if wanted.is_file() { Some(wanted) } else { in_any_case(&wanted) };
        let read = |path| Input::Path(path).open()?.into_bytes();
        found.map(read).transpose().map_err(|error| error.at(format!("its .{extension}")))
    })
}

/// The archive's shapefile, if it has any. Among several, only one may be of the wanted kind.
pub(super) fn in_archive(bytes: &[u8], wants_lines: bool) -> Result<Option<Parts>> {
    let mut archive = open_archive(bytes)?;
    let members = member_names(&archive);
    let mut found = Vec::new();
    for name in members.iter().filter(|name| name.to_ascii_lowercase().ends_with(".shp")) {
        found.push((name, read_member(&mut archive, name)?));
    }
    // The shape type is at byte 32; lines are 3, 13 and 23.
    let is_wanted = |shp: &[u8]| shp.get(32).is_some_and(|kind| kind % 10 == 3) == wants_lines;
    if found.iter().any(|(_, shp)| is_wanted(shp)) {
        found.retain(|(_, shp)| is_wanted(shp));
    }
    if found.len() > 1 {
        refuse!(
            "the archive holds several shapefiles: {}. Unpack it and name one.",
            list(found.iter().map(|(name, _)| quoted(name)), 10)
        );
    }
    let Some((name, shp)) = found.pop() else { return Ok(None) };
    let sidecar = |extension: &str| {
        let wanted = format!("{}{extension}", &name[..name.len() - 3]);
        members
            .iter()
            .find(|member| member.eq_ignore_ascii_case(&wanted))
            .map(|member| read_member(&mut archive, member))
            .transpose()
    };
    Parts::gather(shp, sidecar).map(Some)
}
