"""Someone else's results against the certified values.

A file goes one way: `readers` make cells of its bytes, `columns` give them their meaning, `verdicts` judge
them, and `output` reports. `spelling` knows how one number or name may be written.
"""

from hiprec.checking.output.report import CheckReport
from hiprec.checking.run import check

__all__ = ["CheckReport", "check"]
