"""`python -m navrel`, for when the `navrel` script is not on the PATH."""

import sys

from navrel.cli import main

if __name__ == "__main__":
    sys.exit(main())
