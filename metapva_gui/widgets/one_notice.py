"""Several notices as one."""

from metapva_engine.notices import Notice

MOST_SAID = 3


def as_one(notices: tuple[Notice, ...]) -> Notice | None:
    """The bar above the pages holds one notice at a time."""
    if not notices:
        return None
    ordered = sorted(notices, key=lambda notice: notice.severity == "note")
    said, folded = ordered[:MOST_SAID], ordered[MOST_SAID:]
    details = [line for notice in said for line in notice.details]
    details += [line for notice in folded for line in (notice.text, *notice.details)]
    text = " ".join(notice.text for notice in said) + " The details say more." * bool(folded)
    remedies = tuple(remedy for notice in ordered for remedy in notice.remedies)
    return Notice(text, ordered[0].severity, tuple(details), remedies)
