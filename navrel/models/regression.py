"""The papers' least-squares approximations of the throughput Q."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models.checks import whole
from navrel.models.queue import Channel, throughput

__all__ = ["Fit", "fit_linear", "fit_quadratic", "scenario_grid"]

FACTORS = ("recovery", "service", "failure", "arrival")
_NO_VARIATION = 1e-14  # a response that varies less has no R²


@dataclass(frozen=True)
class Fit:
    """An ordinary least-squares fit: R² is unadjusted, σ is the residual standard error.

    Attributes
    ----------
    coefficients : Series
        The coefficient of each term, `intercept` first.
    r_squared : float
        The share of the variance explained; NaN if the response does not vary.
    sigma : float
        The residual standard error, in the unit of the response.
    points : DataFrame, optional
        The points fitted, with the columns that the formula names.
    """

    coefficients: pd.Series
    errors: pd.Series
    r_squared: float
    sigma: float
    fitted: pd.Series
    formula: str = ""
    points: pd.DataFrame | None = field(default=None, repr=False)

    @cached_property
    def result(self) -> Any:
        """The statsmodels result, in the rates' own units: for `summary()`, bands and diagnostics.

        Its `get_prediction` takes a table of new rates, and works out the terms by itself.

        Examples
        --------
        >>> coastal = {"arrival_rate": 10, "failure_rate": 1, "idle_failure_rate": 0.2}
        >>> coastal |= dict(service_min=40, service_max=160, recovery_min=2, recovery_max=12)
        >>> result = fit_quadratic(scenario_grid(pd.Series(coastal), 7, 6)).result
        >>> round(float(result.params["recovery"]), 4)
        0.0258
        >>> new = pd.DataFrame({"service": [90], "recovery": [5]})
        >>> result.get_prediction(new).conf_int().shape
        (1, 2)
        """
        from statsmodels.regression.linear_model import OLS  # slow to import

        if self.points is None:
            raise InputError(
                "this Fit was made without its formula and points, so it has no result"
            )
        model = OLS.from_formula(self.formula, self.points)
        # Unlike the default method and its count of terms, QR is not misled by the terms' sizes.
        model.df_model = len(self.coefficients) - 1
        model.df_resid = len(self.points) - len(self.coefficients)
        return model.fit(method="qr")

    def statistics(self) -> pd.Series:
        """Return all that the papers print of a fit; standard errors end in `_se`."""
        errors = {f"{term}_se": error for term, error in self.errors.items()}
        quality = {"r_squared": self.r_squared, "sigma": self.sigma}
        return pd.Series({**self.coefficients.to_dict(), **errors, **quality})


def scenario_grid(scenario: pd.Series, service_steps: int, recovery_steps: int) -> pd.DataFrame:
    """Return the five rates and the exact Q on an even grid over a row of a `scenarios` table.

    Parameters
    ----------
    scenario : Series
        `arrival_rate`, `failure_rate`, `idle_failure_rate`, `service_min`, `service_max`,
        `recovery_min` and `recovery_max`, all per one unit of time.

    Returns
    -------
    DataFrame
        A row for each point, with `arrival`, `service`, `recovery`, `failure`, `idle_failure` and
        `throughput`.
    """
    whole("service_steps", service_steps, 2)
    whole("recovery_steps", recovery_steps, 2)
    service, recovery = np.meshgrid(
        np.linspace(scenario["service_min"], scenario["service_max"], service_steps),
        np.linspace(scenario["recovery_min"], scenario["recovery_max"], recovery_steps),
    )
    rates = {
        "arrival": scenario["arrival_rate"],
        "service": service.ravel(),
        "recovery": recovery.ravel(),
        "failure": scenario["failure_rate"],
        "idle_failure": scenario["idle_failure_rate"],
    }
    return pd.DataFrame({**rates, "throughput": throughput(Channel(**rates))})


def least_squares(
    terms: Mapping[str, ArrayLike], response: pd.Series, formula: str, points: pd.DataFrame
) -> Fit:
    """Fit `response` on a constant and the named terms, which `formula` makes of `points`."""
    from statsmodels.regression.linear_model import OLS  # too slow to import for every notebook

    names = pd.Index(["intercept", *terms])
    values = response.to_numpy()
    design = np.column_stack([np.ones(len(values)), *terms.values()])
    # Columns of one size keep a rate of 1e-9 from being lost beside a squared rate of 1e4.
    size = np.abs(design).max(axis=0)
    result = OLS(values, design / size).fit()
    with np.errstate(divide="ignore", invalid="ignore"):
        r_squared = float(result.rsquared) if np.ptp(values) > _NO_VARIATION else float("nan")
    return Fit(
        coefficients=pd.Series(result.params / size, names),
        errors=pd.Series(result.bse / size, names),
        r_squared=r_squared,
        sigma=float(np.sqrt(result.scale)),
        fitted=pd.Series(result.fittedvalues, response.index),
        formula=formula,
        points=points.copy(),
    )


def fit_quadratic(grid: pd.DataFrame) -> Fit:
    """Fit Q on 1, γ, γ², μ and μ² (Plotnikov et al. 2023, Eqs. 10–15).

    Parameters
    ----------
    grid : DataFrame
        A table from `scenario_grid`: the rates `service` μ and `recovery` γ, per unit of time, and
        `throughput` Q.

    Returns
    -------
    Fit
        Its terms are `intercept`, `recovery`, `recovery2`, `service` and `service2`.
    """
    gamma = grid["recovery"].to_numpy(float)
    mu = grid["service"].to_numpy(float)
    terms = {"recovery": gamma, "recovery2": gamma**2, "service": mu, "service2": mu**2}
    formula = "throughput ~ recovery + I(recovery**2) + service + I(service**2)"
    return least_squares(terms, grid["throughput"], formula, grid)


def fit_linear(points: pd.DataFrame) -> Fit:
    """Fit Q on 1, γ, μ, ν and λ (Abramov and Makarchuk 2024, Eq. 13).

    Parameters
    ----------
    points : DataFrame
        The tables of `scenario_grid` for three or more scenarios, joined. Their λ and ν must vary
        independently.

    Returns
    -------
    Fit
        Its terms are `intercept`, `recovery`, `service`, `failure` and `arrival`.
    """
    rates = points[["arrival", "failure"]]
    spread = rates - rates.iloc[0]
    scaled = (spread / spread.abs().max()).fillna(0)
    if np.linalg.matrix_rank(scaled, tol=1e-6) < 2:
        raise InputError(
            "scenarios: a four-factor fit needs at least three scenarios in which "
            "arrival_rate and failure_rate vary independently"
        )
    terms = {name: points[name] for name in FACTORS}
    return least_squares(terms, points["throughput"], f"throughput ~ {' + '.join(FACTORS)}", points)
