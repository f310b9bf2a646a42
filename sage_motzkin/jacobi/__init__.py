"""
Jacobi fractions, their moments, and their Hankel determinants

These are the computations behind ``JacobiFraction``. A fraction is made from coefficients, moments or a Stieltjes
fraction by ``conversions`` and ``lazy_moments``, and it is printed by ``fraction_text``. ``continuants`` gives its
orthogonal polynomials and convergents. ``hankel`` gives the determinants of any list of terms. ``point_values``
encloses the value at a point, for any fraction in `z`.
"""
