# The examples are a user's project. tests/testing/test_example.py runs them as one.
collect_ignore = ["examples"]
