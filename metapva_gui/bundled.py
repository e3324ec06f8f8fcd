"""The files that ship with the app."""

from dataclasses import dataclass
from pathlib import Path


def _folder(name: str) -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


RESOURCES = _folder("resources")
MANUAL = _folder("docs")


@dataclass(frozen=True)
class Example:
    label: str
    name: str
    page: str

    @property
    def path(self) -> Path:
        return RESOURCES / "examples" / f"{self.name}.metapva"


EXAMPLES = (
    Example("Salmon in eight streams (simulated counts)", "salmon-streams", "risk"),
    Example("Seabirds at four colonies (simulated counts)", "seabird-colonies", "risk"),
    Example("Snake River chinook (published estimate)", "snake-river", "risk"),
    Example("Puget Sound chinook (published estimate)", "puget-sound", "risk"),
)
