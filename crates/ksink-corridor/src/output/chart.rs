//! Small pictures made of characters.

use super::WriteOptions;
use crate::Plan;

const HEIGHTS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
/// Blue, yellow, cyan and magenta stay apart for most colour-blind readers.
const COLORS: [&str; 4] = ["34", "33", "36", "35"];

impl WriteOptions {
    pub(super) fn paint(&self, code: &str, text: &str) -> String {
        if self.color { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }

    pub(super) fn paint_group(&self, shelter: usize, text: &str) -> String {
        self.paint(COLORS[shelter % COLORS.len()], text)
    }

    /// The columns that a picture may fill.
    pub(super) fn picture_width(&self) -> usize {
        self.width.unwrap_or(80).min(120)
    }
}

/// People as bars, over a line of the groups and their shelters, over the two end positions.
pub(super) fn strip(plan: &Plan, options: &WriteOptions) -> [String; 3] {
    let (corridor, width) = (&plan.corridor, options.picture_width() - 2);
    let column = |share: f64| ((share * width as f64) as usize).min(width - 1);
    let mut road = vec![(' ', None); width];
    for (index, shelter) in plan.shelters().iter().enumerate() {
        let (Some(first), Some(last)) = (shelter.first, shelter.last) else { continue };
        let (from, to) = (column(corridor.share_of(first)), column(corridor.share_of(last)));
        road[from..=to].fill(('─', Some(index)));
        (road[from].0, road[to].0) = ('├', '┤');
    }
    for (index, shelter) in plan.shelters().iter().enumerate() {
        road[column(corridor.share_of_shelter(shelter))] =
            (if shelter.existing { '■' } else { '▲' }, Some(index));
    }
    let crowds: Vec<f64> =
        corridor.bins(width).map(|places| corridor.people()[places].iter().sum()).collect();
    let most = crowds.iter().copied().fold(0.0, f64::max);
    let bar = |&crowd: &f64| {
        if crowd > 0.0 { HEIGHTS[((crowd / most * 8.0).ceil() as usize).clamp(1, 8) - 1] } else { ' ' }
    };
    let painted = |marks: Vec<char>| {
        let paint = |(mark, (_, group)): (char, &(char, Option<usize>))| {
            group.map_or(mark.to_string(), |group| options.paint_group(group, &mark.to_string()))
        };
        format!("  {}", marks.into_iter().zip(&road).map(paint).collect::<String>().trim_end())
    };
    let [start, end] = [0, corridor.place_count() - 1].map(|place| corridor.show(corridor.position(place)));
    let ends = match width.checked_sub(start.len() + end.len() + 1) {
        Some(gap) => format!("  {start} {}{end}", " ".repeat(gap)),
        None => String::new(),
    };
    [painted(crowds.iter().map(bar).collect()), painted(road.iter().map(|cell| cell.0).collect()), ends]
}

/// A bar `share` of `width` columns long.
pub(super) fn bar(share: f64, width: usize) -> String {
    let eighths = (share * width as f64 * 8.0).ceil() as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}
