"""The list of what a RAMAS file uses that is not reproduced, or not known to be."""

from collections.abc import Iterable

from metapva_engine import phrases
from metapva_engine.model.provenance import RamasSource, StoredResults
from metapva_engine.model.ramas.lines import SideFiles
from metapva_engine.notices import Notice

SIDE_RULES = {
    ".PCH": "chances of catastrophe (.PCH) go by the years since the last, and the final one holds",
    ".MCH": "multipliers of catastrophes (.MCH) go by year",
    ".FCH": "relative fecundity (.FCH) goes by year, and multiplies the SDs too",
    ".SCH": "relative survival (.SCH) goes by year, and multiplies the SDs too",
    ".DCH": "relative dispersal (.DCH) goes by year, and multiplies the share that leaves",
}


class Account:
    """Each entry is a phrase, and is listed once however often it comes up."""

    def __init__(self, side_files: SideFiles) -> None:
        self.side_files = side_files
        self.notices: list[Notice] = []
        self._left_out: dict[str, None] = {}
        self._untested: dict[str, None] = {}

    def leave_out(self, phrase: str, when: object = True) -> None:
        if when:
            self._left_out[phrase] = None

    def untested(self, phrase: str, when: object = True) -> None:
        if when:
            self._untested[phrase] = None

    def named_apart(self, names: Iterable[str], noun: str) -> list[str]:
        """RAMAS allows blank names and repeated ones."""
        given, found = list(names), dict[str, str]()
        for place, name in enumerate(given, 1):
            name = "".join(filter(str.isprintable, name)).strip() or f"{noun} {place}"
            while name.casefold() in found:
                name += f" ({place})"
            found[name.casefold()] = name
        if changed := [new for old, new in zip(given, found.values(), strict=True) if old != new]:
            text = f"Blank or repeated names were numbered: {phrases.listing(changed, 4)}."
            self.notices.append(Notice(text, "note"))
        return list(found.values())

    def source(self, results: StoredResults | None) -> RamasSource:
        files = self.side_files
        for names, fault in (
            (files.missing, "not found in the model's own folder"),
            (files.unclear, "without one number on each line"),
        ):
            listed = phrases.listing([f"“{name}”" for name in names], 4)
            self.leave_out(f"{phrases.counted(len(names), 'side file')} {fault} ({listed})", names)
        for suffix, rule in SIDE_RULES.items():
            self.untested(rule, suffix in files.used)
        return RamasSource(
            left_out=tuple(self._left_out), untested=tuple(self._untested), results=results
        )
