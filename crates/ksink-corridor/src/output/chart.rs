//! The strip, made of characters.

use ksink_show::terminal::Terminal;

use crate::Plan;

const HEIGHTS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// People as bars, over a line of the groups and their shelters, over the two end positions.
pub(super) fn strip(plan: &Plan, terminal: &Terminal) -> [String; 3] {
    let (corridor, width) = (&plan.corridor, terminal.picture_width() - 2);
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
            group.map_or(mark.to_string(), |group| terminal.paint_group(group, &mark.to_string()))
        };
        format!("  {}", marks.into_iter().zip(&road).map(paint).collect::<String>().trim_end())
    };
    let [start, end] =
        [0, corridor.place_count() - 1].map(|place| plan.position_unit().show(corridor.position(place)));
    let ends = match width.checked_sub(start.len() + end.len() + 1) {
        Some(gap) => format!("  {start} {}{end}", " ".repeat(gap)),
        None => String::new(),
    };
    [painted(crowds.iter().map(bar).collect()), painted(road.iter().map(|cell| cell.0).collect()), ends]
}
