use ksink_core::Solver;
use ksink_testkit::{Instance, assert_close};

fn curve(instance: &Instance) -> Vec<f64> {
    let solver = Solver::new(&instance.path());
    (0..12).map(|k| solver.solve(k * k).map_or(f64::INFINITY, |solution| solution.time)).collect()
}

fn instances() -> impl Iterator<Item = Instance> {
    (0..40)
        .map(|seed| Instance::random(seed, 300))
        .flat_map(|plain| [plain.clone().with_random_rules(plain.weights[7].to_bits() >> 40), plain])
}

#[test]
fn a_mirrored_path_takes_as_long() {
    for instance in instances() {
        for (time, mirrored) in curve(&instance).into_iter().zip(curve(&instance.mirrored())) {
            assert_close!(time, mirrored);
        }
    }
}

#[test]
fn time_scales_with_length_and_with_weight_over_capacity() {
    for instance in instances() {
        let mut scaled = instance.clone();
        for (values, factor) in
            [(&mut scaled.weights, 21.0), (&mut scaled.capacities, 7.0), (&mut scaled.lengths, 3.0)]
        {
            values.iter_mut().for_each(|value| *value *= factor);
        }
        for (time, scaled) in curve(&instance).into_iter().zip(curve(&scaled)) {
            assert_close!(3.0 * time, scaled);
        }
    }
}

#[test]
fn more_sinks_are_never_slower() {
    for instance in instances() {
        assert!(curve(&instance).is_sorted_by(|fewer, more| *more <= fewer * (1.0 + 1e-10)));
    }
}
