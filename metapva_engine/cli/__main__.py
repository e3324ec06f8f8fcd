import sys

from metapva_engine.cli import main

sys.exit(main())
