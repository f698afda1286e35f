"""Exponential and Weibull laws fitted to censored lifetimes by maximum likelihood.

The mathematics is in `_life_fits` and `_weibull`; `navrel.findings.life` adds notes and verdicts.
"""

from navrel.findings.life import LifeFit, exponential_verdict, fit_exponential, fit_weibull
from navrel.models._life_fits import rate_interval

__all__ = ["LifeFit", "exponential_verdict", "fit_exponential", "fit_weibull", "rate_interval"]
