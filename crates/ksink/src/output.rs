//! Where answers go.

use std::io::{IsTerminal, Write};
use std::path::Path;

use ksink_corridor::{Error, Files, Format, ReportFormat, WriteOptions};

use crate::arguments::{Details, Output, Tables};
use crate::progress::Progress;

pub type Result<T> = std::result::Result<T, Error>;
/// Writes one output.
pub type Writer<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;

const STANDARD: &str = "-";

/// A plan or a curve, of a corridor or a town.
pub enum Answer {
    Plan(ksink_corridor::Plan),
    Curve(ksink_corridor::Curve),
    TownPlan(Box<ksink_town::Plan>),
    TownCurve(ksink_town::Curve),
}

/// Makes the same call on whichever answer it is.
macro_rules! on_any {
    ($answer:expr, $call:ident($($argument:expr),*)) => {
        match $answer {
            Answer::Plan(plan) => plan.$call($($argument),*),
            Answer::Curve(curve) => curve.$call($($argument),*),
            Answer::TownPlan(plan) => plan.$call($($argument),*),
            Answer::TownCurve(curve) => curve.$call($($argument),*),
        }
    };
}

/// Checks the names of the outputs, gets the answer, and writes it in every form that was asked for.
pub fn deliver(
    inputs: &[&Path],
    output: &Output,
    details: Option<&Details>,
    progress: &Progress,
    ask: impl FnOnce() -> Result<Answer>,
) -> Result<()> {
    let (format, report_format) = output.formats()?;
    let arrivals = details.is_some_and(|details| details.arrivals);
    let is_map = matches!(format, Format::GeoJson | Format::GeoPackage);
    for (option, is_lost) in
        [("--stats", output.stats && (is_map || format == Format::Csv)), ("--arrivals", arrivals && is_map)]
    {
        if is_lost {
            progress.note(&[format!("{option} has no effect on this format; text and json show it")]);
        }
    }
    let answer = ask()?;
    let options = output.options().arrivals(arrivals);
    let assignments = |out: &mut dyn Write| match &answer {
        Answer::Plan(plan) => plan.write_assignments(out),
        Answer::TownPlan(plan) => plan.write_assignments(out),
        Answer::Curve(_) | Answer::TownCurve(_) => Ok(()),
    };
    let outputs: [(_, Writer); 3] = [
        (output.report.as_deref(), &|out| on_any!(&answer, write_report(out, report_format))),
        (details.and_then(|details| details.assignments.as_deref()), &assignments),
        (Some(&*output.output), &|out| on_any!(&answer, write(out, format, &options))),
    ];
    write_all(inputs, &outputs, progress)
}

pub fn print(write: Writer) -> Result<()> {
    Files::default().stage(Path::new(STANDARD), write)
}

/// Writes every output that was asked for. No file is replaced unless all of them succeed.
pub fn write_all(inputs: &[&Path], outputs: &[(Option<&Path>, Writer)], progress: &Progress) -> Result<()> {
    let mut files = Files::sparing(inputs);
    for &(path, write) in outputs {
        let staged = match path {
            None => continue,
            Some(path) if path == STANDARD && std::io::stdout().is_terminal() => print(write),
            Some(path) => progress.during("writing", || files.stage(path, write)),
        };
        // A reader that has seen enough is no reason to drop the other outputs.
        staged.or_else(|error| {
            if error.kind() == ksink_corridor::ErrorKind::ClosedPipe { Ok(()) } else { Err(error) }
        })?;
    }
    files.commit()
}

impl Tables {
    /// Checks that the files named are those of a town's two tables, or of a corridor's one.
    pub fn check(&self, is_town: bool) -> Result<()> {
        match &self.links {
            None if is_town => Err(Error::input(
                "a town has two tables. Name a file for each, as in -o places.csv --links links.csv",
            )),
            Some(_) if !is_town => Err(Error::input("--links: a corridor has only one table. Leave it out.")),
            Some(links) if links == Path::new(STANDARD) && *links == self.output => Err(Error::input(
                "only one table can go to standard output. Name a file for the other, with -o or --links.",
            )),
            links => links.iter().chain([&self.output]).try_for_each(|path| Format::check_table_path(path)),
        }
    }

    pub fn write_town(
        &self,
        inputs: &[&Path],
        [places, links]: [Writer; 2],
        progress: &Progress,
    ) -> Result<()> {
        write_all(inputs, &[(self.links.as_deref(), links), (Some(&self.output), places)], progress)
    }
}

impl Output {
    fn formats(&self) -> Result<(Format, ReportFormat)> {
        let format = self.format.map_or_else(|| Format::of_path(&self.output), Ok)?;
        Ok((format, self.report.as_deref().map_or(Ok(ReportFormat::Html), ReportFormat::of_path)?))
    }

    fn options(&self) -> WriteOptions {
        let options = WriteOptions::default().stats(self.stats);
        let stdout = std::io::stdout();
        if self.output != Path::new(STANDARD) || !stdout.is_terminal() {
            return options;
        }
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let columns = variable("COLUMNS")
            .parse()
            .ok()
            .or_else(|| Some(usize::from(terminal_size::terminal_size_of(&stdout)?.0.0)));
        options
            .width(columns.unwrap_or(80))
            .color(variable("NO_COLOR").is_empty() && variable("TERM") != "dumb")
    }
}
