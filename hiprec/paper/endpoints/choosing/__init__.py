"""The choice of endpoints, orders and splines. Nothing here is trusted: whatever it finds is then proved.

A constant whose comment derives nothing is a round value, whose effect `python -m benchmarks.approx` shows.
"""
