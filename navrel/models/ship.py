"""A ship's bridge: functions in series, each served by one or more kinds of equipment.

The table `equipment` has the columns `mtbf_hours`, `units` and `required`: a kind works while
`required` of its hot `units` do. Under `backs_up`, if it is there, a row names the `equipment`
that it can stand in for; their function is lost only when all of them are. `common_cause` is the
share β of a kind's failure rate that strikes all its units at once. It never strikes two kinds.

The mathematics is in `_voyage`, `_purchase` and `_logged`; `navrel.findings` adds the words.
"""

from navrel.findings.doubts import doubts
from navrel.findings.ship import weakest_links, with_log
from navrel.models._logged import reliability_range
from navrel.models._purchase import best_purchase
from navrel.models._purchase_gains import purchase_gains
from navrel.models._voyage import (
    availability,
    failure_chances,
    functions,
    mean_life,
    reliability,
    unavailability,
)

__all__ = [
    "availability",
    "best_purchase",
    "doubts",
    "failure_chances",
    "functions",
    "mean_life",
    "purchase_gains",
    "reliability",
    "reliability_range",
    "unavailability",
    "weakest_links",
    "with_log",
]
