from typing import Any

from metapva_gui.pages.page import Tab

TABS: tuple[Tab[Any], ...] = ()
