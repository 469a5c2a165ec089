"""`python -m quasilocal` is the command, for an environment whose scripts are not on the PATH."""

import sys

from ._runtime import main

if __name__ == "__main__":
    sys.exit(main())
