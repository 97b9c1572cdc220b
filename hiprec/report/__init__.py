"""The report: the paper's figures against certified values, and what lies beyond them (docs/report.md)."""

from hiprec.report.build import write_report

__all__ = ["write_report"]
