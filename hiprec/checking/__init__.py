"""Someone else's results against the certified values: the tolerant reader, the verdicts and the reports."""

from hiprec.checking.report import CheckReport
from hiprec.checking.run import check

__all__ = ["CheckReport", "check"]
