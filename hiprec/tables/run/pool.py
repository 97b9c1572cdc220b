"""The former home of `hiprec.workers`."""

from hiprec.workers import JOBS, run_locally

__all__ = ["JOBS", "run_locally"]
