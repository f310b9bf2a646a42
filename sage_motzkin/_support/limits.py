"""
The sizes above which a request is refused, or a search gives up

The manual lists each of them by its name, and a test compares the two. A number that only tunes a
search or picks a route stays beside its code.
"""

#: Characters in a weight string, and parentheses open at once.
LONGEST_TEXT, DEEPEST_NESTING = 10_000, 200
#: Bits in a value of a weight string, and its terms, counted as if it were dense.
MOST_BITS, MOST_TERMS = 10**8, 10**5
#: The period of a normal form, and the first heights that may break its formula.
LONGEST_PERIOD, LONGEST_HEAD = 1000, 200_000
#: The heights that an equation may depend on one by one.
LONGEST_EQUATION = 1000
#: The heights of a fraction that its value at a point may read, and their bits in all.
DEEPEST_TAIL, MOST_TAIL_BITS = 2**20, 2**30
#: Bytes in a result, or in the table behind it, by estimate.
MOST_BYTES = 8 * 2**30
#: Bits of a ball, and the length of the paths in a picture of a triangle.
MOST_PRECISION, LARGEST_PICTURE = 10**7, 40
#: States that a birth-death process may spread over, and the expected seconds of one request.
MOST_STATES, MOST_SECONDS = 200_000, 120
#: Its nonzero rates and times lie between this and its inverse.
RATE_RANGE = 1e100
#: Bytes in a file of terms.
LARGEST_FILE = 256 * 2**20
#: The coefficients of a power series in a file, zeros included.
LONGEST_SERIES = 10**6
#: Heights of a strip in which a distant total, or a period, is found modulo an integer.
LONGEST_STRIP, WIDEST_PERIOD = 200_000, 500
#: The degree of the polynomial behind the digit method, and the bits of a number that is factored.
MOST_DIGIT_WORK, HARDEST_FACTOR = 4 * 10**6, 170
#: The unknowns of a guessed polynomial or recurrence: numbers, and functions of parameters.
MOST_UNKNOWNS, MOST_SYMBOLIC_UNKNOWNS = 600, 24
#: The numbers in a rational function of the height and of parameters that is fitted.
MOST_PARAMETER_UNKNOWNS = 1500
#: In a search with several parameters, the monomials of a numerator times those of its denominator:
#: in a linear system, and in the coefficients of a Jacobi fraction that ends.
MOST_QUOTIENT_TERMS, MOST_LISTED_TERMS = 300_000, 30_000
#: The monomials in one coefficient of a formula with several parameters.
MOST_MONOMIALS = 3000
#: The size of a determinant that is computed from the terms of a match.
LARGEST_DETERMINANT = 2000
#: The digits of a number in a formula that is recognized.
LONGEST_CONSTANT = 1000
#: The offset of a sequence whose series are asked for.
LARGEST_OFFSET = 10_000
#: The degree of an algebraic number at which a singularity is examined.
HIGHEST_SINGULARITY = 60
#: For a summary: the coefficients that are listed to state a fraction, and the machine words in their product.
SUMMARY_HEIGHTS, SUMMARY_FRACTION = 2000, 200_000
#: For a summary: the degree of a coefficient of the fraction, in the height or in a parameter.
SUMMARY_DEGREE = 500
#: For a summary: the machine words in the equation of the series.
SUMMARY_EQUATION, SUMMARY_EQUATION_WITH_PARAMETERS = 2500, 800
#: For a summary: the degree times the bits of the polynomial whose roots are the singular points.
SUMMARY_SINGULARITIES = 6000
#: For a summary: the distance between the nonzero terms, and the index of the first.
SUMMARY_SPACING, SUMMARY_OFFSET = 200, 1000
#: For a summary: an exponent in a series that must be integrated.
SUMMARY_EXPONENT = 10
#: The characters in one line of a summary; more are of no use on a screen.
LONGEST_SUMMARY_LINE = 1500
#: The bytes in one line of a file of many sequences.
LONGEST_DUMP_LINE = 2**24
#: The length up to which all the terms are counted modulo an integer, as the last resort.
LONGEST_MODULAR_COUNT = 10**7
#: The degree of a polynomial that a Python function may build from the height.
HIGHEST_POWER = 10**4
#: The degree in `z` of a guessed equation, and the period past which that is always exceeded.
HIGHEST_GUESS, LONGEST_GUESSED_PERIOD = 12, 12
#: The heights in the equation of the rows of a triangle, and the terms of a numerical sum.
MOST_ROW_HEIGHTS, MOST_SUMMANDS = 24, 3000
#: The bits of an exact sum of a process. Sage cannot print balls much beyond the exponential of the second.
MOST_EXACT_BITS, LARGEST_EXPONENT = 2 * 10**7, 1e18
#: A Jacobi fraction that ends after more levels is no short description.
DEEPEST_ENDING = 20
#: The moments by which a fraction is moved, for a determinant of symbolic size.
LONGEST_SHIFT = 20
#: The machine words in one term of a formula that is expanded for a search.
LARGEST_EXPANDED_TERM = 20_000
#: The products of monomials in one step of the test of an identity.
MOST_PRODUCTS = 10**7
#: The functions in an identity that is tested, and the shift of a factorial or the power of a sum in it.
MOST_FUNCTIONS, LARGEST_STEP = 40, 10**4
#: The order of an equation that is derived from a formula, and the degree of a power in that formula.
HIGHEST_DERIVED_ORDER, HIGHEST_DERIVED_DEGREE = 130, 20_000
#: The degree of one root, or of one algebraic function, in such a formula.
HIGHEST_ALGEBRAIC_DEGREE = 40
#: The machine words that are read while the linear system for such an equation is solved.
MOST_ELIMINATION_WORK = 10**7
#: The values that the sums in one term of a formula add up.
MOST_SUMMED_VALUES = 10**7
#: The implicit definitions and reversions in a formula that may lie one inside the other.
DEEPEST_DEFINITION = 4
#: The corrections in an asymptotic expansion.
HIGHEST_CORRECTION = 50
#: The Hankel determinants that a proof may compute, and those that it may compute for a summary.
MOST_PROOF_ROWS, SUMMARY_ROWS = 320, 60
#: For a summary, the degree in z of an algebraic equation times the square of its degree in the series.
SUMMARY_POLYNOMIAL = 1000
