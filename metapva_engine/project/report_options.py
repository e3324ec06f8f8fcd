"""What goes in the report."""

from dataclasses import dataclass, replace
from typing import Literal

Paper = Literal["a4", "letter"]
PAPERS: dict[Paper, str] = {"a4": "A4", "letter": "US Letter"}


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """A section that is neither `ticked` nor `unticked` is in if it is usual for the project.

    `more_tabs` are the keys of the analyses that were added to the everyday ones. None stands for
    those whose sections are in the report.
    """

    title: str = ""
    notes: str = ""
    paper: Paper = "a4"
    ticked: tuple[str, ...] = ()
    unticked: tuple[str, ...] = ()
    more_tabs: tuple[str, ...] | None = None

    def includes(self, section: str, *, usual: bool) -> bool:
        return section in self.ticked or (usual and section not in self.unticked)

    def ticking(self, section: str, wanted: bool) -> "ReportOptions":
        ticked, unticked = {*self.ticked} - {section}, {*self.unticked} - {section}
        (ticked if wanted else unticked).add(section)
        return replace(self, ticked=tuple(sorted(ticked)), unticked=tuple(sorted(unticked)))
