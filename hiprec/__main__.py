"""`python -m hiprec`."""

import sys

from hiprec.cli import main

if __name__ == "__main__":
    sys.exit(main())
