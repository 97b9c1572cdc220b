"""Speed and memory, as ratios within one run. Run one as `python -m benchmarks.core`."""

import os

# The ratios are for one core. This must be set before numpy loads its BLAS.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
