//! Files that are written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};
use crate::format::extension;
use crate::refuse;

/// A set of output files. Nothing is replaced until [`commit`](Self::commit), so a run that fails
/// before then leaves every existing file as it was.
#[derive(Debug, Default)]
pub struct Files {
    inputs: Vec<PathBuf>,
    staged: Vec<(NamedTempFile, PathBuf)>,
}

impl Files {
    /// A set that refuses to write over any of `inputs`; `-` is standard input.
    pub fn sparing(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut files = Self::default();
        for input in inputs {
            let input = input.as_ref();
            files.inputs.push(input.to_owned());
            files.inputs.extend(companions(input));
        }
        files
    }

    /// Has `write` fill a temporary file that will become `path`. `-` is standard output, which
    /// like any device or pipe is written at once.
    ///
    /// # Errors
    ///
    /// `path` is an input or another output, it cannot be written, or `write` fails.
    pub fn stage(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        if path == Path::new("-") {
            return fill(std::io::stdout().lock(), write);
        }
        self.stage_file(path, write).map_err(|error| error.at(format!("cannot write {}", path.display())))
    }

    fn stage_file(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fill(File::options().write(true).open(path)?, write);
        }
        let own = Handle::from_path(path).ok();
        let handle = |input: &PathBuf| match input.to_str() {
            Some("-") => Handle::stdin().ok(),
            _ => input.is_file().then(|| Handle::from_path(input).ok()).flatten(),
        };
        if own.is_some() && self.inputs.iter().any(|input| handle(input) == own) {
            refuse!("it is an input of this run. Choose another name.");
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            refuse!("it is read-only. Choose another name, or allow writing to it.");
        }
        // A link is followed, so that the file behind it is replaced and not the link.
        let absolute = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (Some(folder), Some(name)) = (absolute.parent(), absolute.file_name()) else {
            refuse!("it has no file name. Give one.")
        };
        let folder = fs::canonicalize(folder)?;
        let target = folder.join(name);
        if self.staged.iter().any(|staged| staged.1 == target) {
            refuse!("it is named for two outputs. Give each its own name.");
        }
        let temporary =
            tempfile::Builder::new().prefix(".ksink-").make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        fill(temporary.as_file(), write)?;
        self.staged.push((temporary, target));
        Ok(())
    }

    /// Puts every staged file in its place.
    ///
    /// # Errors
    ///
    /// A file cannot be renamed.
    pub fn commit(self) -> Result<()> {
        for (temporary, target) in self.staged {
            temporary.persist(&target).map_err(|failure| {
                Error::from(failure.error).at(format!("cannot write {}", target.display()))
            })?;
        }
        Ok(())
    }
}

/// The files that are read with an input: a shapefile's other parts, and the tables of a GMNS network.
fn companions(input: &Path) -> Vec<PathBuf> {
    let gmns = ["link.csv", "node.csv", "config.csv", "geometry.csv"];
    let name = input.file_name().unwrap_or_default().to_string_lossy();
    if input.is_dir() {
        gmns.map(|table| input.join(table)).into()
    } else if let Some(prefix) = gmns[..2].iter().find_map(|table| name.strip_suffix(table)) {
        gmns.map(|table| input.with_file_name(format!("{prefix}{table}"))).into()
    } else if extension(input) == "shp" {
        ["dbf", "shx", "prj", "cpg"].map(|sidecar| input.with_extension(sidecar)).into()
    } else {
        Vec::new()
    }
}

fn fill(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    Ok(out.flush()?)
}
