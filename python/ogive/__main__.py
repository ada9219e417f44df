"""`python -m ogive`."""

import sys

from ogive._command.main import main

if __name__ == "__main__":
    sys.exit(main())
