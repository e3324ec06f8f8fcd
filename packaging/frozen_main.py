"""The entry point of both programs in the self-contained folder."""

import sys
from pathlib import Path

if Path(sys.executable).stem.endswith("-cli"):
    from metapva_engine.cli import main
else:
    from metapva_gui.app import main

sys.exit(main())
