"""Run the command as ``python -m campbell_astro``."""

import sys

from .cli import main

sys.exit(main())
