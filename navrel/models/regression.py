"""The papers' least-squares approximations of the throughput Q."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models._checks import whole
from navrel.models.queue import Channel, throughput

__all__ = ["Fit", "fit_linear", "fit_quadratic", "scenario_grid"]

FACTORS = ("recovery", "service", "failure", "arrival")


@dataclass(frozen=True)
class Fit:
    """An ordinary least-squares fit: R² is unadjusted, σ is the residual standard error."""

    coefficients: pd.Series
    errors: pd.Series
    r_squared: float
    sigma: float
    fitted: pd.Series

    def statistics(self) -> pd.Series:
        """Return all that the papers print of a fit; standard errors end in `_se`."""
        errors = {f"{term}_se": error for term, error in self.errors.items()}
        quality = {"r_squared": self.r_squared, "sigma": self.sigma}
        return pd.Series({**self.coefficients.to_dict(), **errors, **quality})


def scenario_grid(scenario: pd.Series, service_steps: int, recovery_steps: int) -> pd.DataFrame:
    """Return the five rates and the exact Q on an even grid over a row of a `scenarios` table."""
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


def least_squares(terms: Mapping[str, ArrayLike], response: pd.Series) -> Fit:
    """Fit `response` on a constant and the named terms."""
    from statsmodels.regression.linear_model import OLS  # too slow to import for every notebook

    names, values = pd.Index(["intercept", *terms]), response.to_numpy()
    design = np.column_stack([np.ones(len(values)), *terms.values()])
    # Columns of one size keep a rate of 1e-9 from being lost beside a squared rate of 1e4.
    size = np.abs(design).max(axis=0)
    result = OLS(values, design / size).fit()
    with np.errstate(divide="ignore", invalid="ignore"):
        r_squared = float(result.rsquared) if np.ptp(values) > 1e-14 else float("nan")
    sigma = float(np.sqrt(result.scale))
    coefficients, errors = (pd.Series(each / size, names) for each in (result.params, result.bse))
    fitted = pd.Series(result.fittedvalues, response.index)
    return Fit(coefficients, errors, r_squared, sigma, fitted)


def fit_quadratic(grid: pd.DataFrame) -> Fit:
    """Fit Q on 1, γ, γ², μ and μ² (Plotnikov et al. 2023, Eqs. 10–15)."""
    gamma, mu = grid["recovery"].to_numpy(float), grid["service"].to_numpy(float)
    terms = {"recovery": gamma, "recovery2": gamma**2, "service": mu, "service2": mu**2}
    return least_squares(terms, grid["throughput"])


def fit_linear(points: pd.DataFrame) -> Fit:
    """Fit Q on 1, γ, μ, ν and λ (Abramov and Makarchuk 2024, Eq. 13)."""
    spread = points[["arrival", "failure"]] - points[["arrival", "failure"]].iloc[0]
    if np.linalg.matrix_rank((spread / spread.abs().max()).fillna(0), tol=1e-6) < 2:
        raise InputError(
            "scenarios: a four-factor fit needs at least three scenarios in which "
            "arrival_rate and failure_rate vary independently"
        )
    return least_squares({name: points[name] for name in FACTORS}, points["throughput"])
