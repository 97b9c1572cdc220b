# A GitHub Actions job. Your requirements.txt names hiprec and pytest.
name: accuracy
on: [push, pull_request]

jobs:
  accuracy:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install -r requirements.txt

      # A code in any language: write a table, and check it.
      - run: python linear_wall.py > results.txt
      - run: hiprec check results.txt --alpha 1 --rtol 1e-12 --junit accuracy.xml

      # A code that Python can call: test it.
      - run: python -m pytest

      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: accuracy
          path: accuracy.xml
