"""What a failure log says of each kind: its rate, a trend over the years, and wear in a spell.

The mathematics is in `_log_statistics` and `_trend_tests`; `navrel.findings.log` adds the words.
"""

from navrel.findings.log import log_findings, log_rates

__all__ = ["log_findings", "log_rates"]
