"""One lazy series from each method that returns one, and two that Sage derives from ours."""

from sage_motzkin import AffineWeights, WeightedMotzkinPaths


def lazy_series():
    """New series go at the end, since the fixtures hold the first ones."""
    M = WeightedMotzkinPaths(AffineWeights(up="k + 1", level=1, down="k + 3"))
    K, H, S, J = M.kernel(), M.factorization(), M.shifted_floor(), M.jacobi_fraction()
    return [
        M.return_series(),
        M.column_series(2),
        M.generating_series(),
        M.ordinary_series(1),
        M.height_factor(),
        K.flow(),
        K.inverse_flow(),
        K.integrating_factor().series(),
        K.volterra_kernel().series(),
        *K.return_equation(),
        K.reconstruct(),
        H.return_series(),
        H.column_series(1),
        H.transition_kernel(),
        S.free_series(),
        S.entry_series(),
        S.visible_series(),
        J.series(),
        J.fixed_height_series(2),
        M.hypergeometric_quotient(1).series(),
        WeightedMotzkinPaths().ordinary_series(),
        M.return_series() * M.height_factor(),
        2 * M.ordinary_series(),
    ]
