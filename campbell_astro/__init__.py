"""Campbell's *Elements of Practical Astronomy* (1899), on astropy.

Reduce an old observation by the methods and constants of its day, and see beside
it what ERFA gives.
"""
