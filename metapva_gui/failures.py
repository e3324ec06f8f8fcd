"""Turning exceptions into notices."""

import logging
import traceback

from metapva_engine.notices import InputError, Notice

log = logging.getLogger("metapva")


def failure_notice(error: BaseException) -> Notice:
    """A refusal in its own words; anything else as our fault, logged, with details to copy."""
    if isinstance(error, InputError):
        return error.as_notice()
    log.error("Unexpected error", exc_info=error)
    details = tuple("".join(traceback.format_exception(error)).splitlines())
    text = (
        "MetaPVA hit an unexpected error. Your work is unchanged and can be saved. "
        "Please report the details."
    )
    return Notice(text, "error", details)
