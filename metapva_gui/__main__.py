import sys

from metapva_gui.app import main

sys.exit(main())
