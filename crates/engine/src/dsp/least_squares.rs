//! The small linear fit behind the filter designs.

/// The `x` that minimises the sum of `(row · x - target)²`, by the normal equations.
pub fn fit<const N: usize>(equations: impl IntoIterator<Item = ([f64; N], f64)>) -> [f64; N] {
    let mut gram = [[0.0; N]; N];
    let mut x = [0.0; N];
    for (row, target) in equations {
        for i in 0..N {
            x[i] += row[i] * target;
            for j in 0..N {
                gram[i][j] += row[i] * row[j];
            }
        }
    }
    // The matrix is positive definite, so elimination needs no pivoting.
    for i in 0..N {
        let pivot = gram[i];
        for other in (0..N).filter(|&other| other != i) {
            let factor = gram[other][i] / pivot[i];
            for (entry, above) in gram[other].iter_mut().zip(pivot) {
                *entry -= factor * above;
            }
            x[other] -= factor * x[i];
        }
    }
    std::array::from_fn(|i| x[i] / gram[i][i])
}
