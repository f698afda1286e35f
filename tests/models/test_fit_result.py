"""A fit's statsmodels result is in the papers' own units."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import InputError
from navrel.models.exact import fit_reciprocal
from navrel.models.queue import Channel, throughput
from navrel.models.regression import Fit, fit_linear, fit_quadratic, scenario_grid
from support.helpers import ROOT

CASES = pd.read_csv(ROOT / "data/inputs/scenarios_2024.csv", index_col="scenario")
NEW = pd.DataFrame({"service": [90.0, 200.0], "recovery": [5.0, 1.0]})


@pytest.mark.parametrize("unit", [1, 1e-9, 1e9])
def test_the_result_repeats_the_fit_in_any_unit_of_time(unit):
    grids = [scenario_grid(case * unit, 7, 6) for _, case in CASES.iterrows()]
    for fit in (fit_quadratic(grids[0]), fit_linear(pd.concat(grids))):
        assert fit.result.params.to_numpy() == approx(fit.coefficients.to_numpy(), rel=1e-9, abs=0)
        assert fit.result.bse.to_numpy() == approx(fit.errors.to_numpy(), rel=1e-9, abs=0)
        assert np.sqrt(fit.result.scale) == approx(fit.sigma)


def test_summary_bands_and_diagnostics_need_no_refit():
    result = fit_quadratic(scenario_grid(CASES.iloc[0], 7, 6)).result
    assert "0.0258" in str(result.summary())
    eq9 = 0.5098 + 0.0258 * 5 - 0.0013 * 25 + 0.0036 * 90 - 1.2002e-5 * 8100
    band = result.get_prediction(NEW).summary_frame()
    assert band["mean"][0] == approx(eq9, abs=0.005)  # what the printed digits allow
    widths = band.mean_ci_upper - band.mean_ci_lower
    assert widths[1] > widths[0] > 0
    assert result.get_influence().hat_matrix_diag.sum() == approx(5)


def test_the_reciprocal_fit_predicts_one_over_q_exactly():
    result = fit_reciprocal(scenario_grid(CASES.iloc[0], 7, 6)).result
    exact = throughput(Channel(10, NEW.service, NEW.recovery, 1, 0.2))
    assert 1 / result.predict(NEW).to_numpy() == approx(exact)


def test_a_fit_can_still_be_made_of_five_values():
    ones = pd.Series({"intercept": 1.0})
    fit = Fit(ones, ones, 0.5, 0.1, ones)
    assert fit.statistics()["sigma"] == 0.1
    with pytest.raises(InputError, match="has no result"):
        _ = fit.result
