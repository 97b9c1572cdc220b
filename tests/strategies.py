"""Walls and points for property tests. They are cheap ones; tests/soak.py tries the whole domain."""

from fractions import Fraction

from hypothesis import strategies as st

from hiprec import PowerSumWall, PowerWall

_couplings = st.sampled_from([1, Fraction(1, 30), Fraction(7, 2)])
_exponents = st.integers(1, 12) | st.fractions(Fraction(1, 4), 8, max_denominator=4)
_terms = st.tuples(_couplings, st.fractions(Fraction(1, 2), 5, max_denominator=2))

power_walls = st.builds(PowerWall, _exponents, _couplings)
walls = power_walls | st.builds(PowerSumWall, st.lists(_terms, min_size=2, max_size=3))
positions = st.fractions(-2, 3, max_denominator=50) | st.sampled_from([0, Fraction(1, 1000), 9])
