"""The types of cell in format version 1, each with its form in JSON, in CSV and in Python.

Stored tables depend on these forms for ever. They are checked for their spelling alone, so that a table
opens even if its inputs lie past the limits of a later release.
"""

from hiprec.tables.schema.cell_types.exact import INDEX, RATIONAL, WHOLE, Rational
from hiprec.tables.schema.cell_types.lists import LABELLED, SEVERAL, TRIPLES, Several
from hiprec.tables.schema.cell_types.values import BALL, BOUND, MAX_FIGURES, PLAIN, Ball
from hiprec.tables.schema.cell_types.words import FORMULA, NAME, TEXT, Cell

__all__ = [
    "BALL",
    "BOUND",
    "FORMULA",
    "INDEX",
    "LABELLED",
    "MAX_FIGURES",
    "NAME",
    "PLAIN",
    "RATIONAL",
    "SEVERAL",
    "TEXT",
    "TRIPLES",
    "WHOLE",
    "Ball",
    "Cell",
    "Rational",
    "Several",
]
