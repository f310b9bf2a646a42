"""
Linear equations for sums and products of functions that have such equations

The derivatives or the shifts of such a function stay in a vector space of finite dimension over the
rational functions. So some of them are linearly dependent, and the dependence is the equation
([Sta1999]_, Section 6.4). ``combinations`` holds the vectors and finds the dependence.
``differential_algebra`` differentiates them, and ``difference_algebra`` shifts them.
"""
