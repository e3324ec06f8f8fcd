"""How each outlook forecast real series, under a prior learned without their study.

Written by `python -m tests.forecasts.remake`.
"""

SERIES, STUDIES = 409, 123
YEARS_SEEN = (15, 25)
# The mean error over that of no change, from each number of years seen.
ERRORS = {"continues": (1.17, 1.1), "fades": (0.76, 0.72)}
# How often the 90% interval held the count, likewise.
HELD = {"continues": (0.94, 0.96), "fades": (0.9, 0.95)}
