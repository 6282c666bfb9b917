//! Keeps the members of a population apart.

/// Keeps the best, and then again and again the best of those far enough from all kept so far.
/// If none is far enough, it keeps the farthest.
pub(super) fn select<Member>(
    mut best_first: Vec<Member>,
    size: usize,
    least_distance: f64,
    distance: impl Fn(&Member, &Member) -> f64,
) -> Vec<Member> {
    let mut nearest = vec![f64::INFINITY; best_first.len()];
    let mut kept: Vec<Member> = Vec::new();
    while kept.len() < size && !best_first.is_empty() {
        let farthest = || (0..nearest.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        let index = nearest.iter().position(|&distance| distance > least_distance).unwrap_or_else(farthest);
        let member = best_first.remove(index);
        nearest.remove(index);
        for (nearest, candidate) in nearest.iter_mut().zip(&best_first) {
            *nearest = nearest.min(distance(candidate, &member));
        }
        kept.push(member);
    }
    kept
}
