"""The claims of Iakubovich et al. (2025), against the notebook's results."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import brentq

from navrel.models.laws import make_law
from navrel.models.watch import Watch, approximate

NOISE = 1e-14  # rounding error in a probability near 1


def audit(study, *, watch, laws, falling, maps, spans, pressures, errors_and_bounds, chances):
    random_laws = [(law, shape) for law, shape in laws if law != "fixed"]
    study.check("Text", {"P falls as the mean recovery grows": np.diff(falling).max() < 0})
    equation_1(study, watch)
    case_1(study, watch, random_laws)
    cases_2_and_4(study, maps, spans, pressures[:, None])
    case_3(study, maps, spans, pressures[:, None])
    bounds(study, random_laws, errors_and_bounds)
    one_sided_bound(study)
    experiment(study, watch, laws, chances)


def gap(watch):
    """Return P* − P for one period."""
    return np.exp(watch.log_period) - np.exp(watch.with_fixed_recovery().log_period)


def equation_1(study, watch):
    equal = replace(watch, emergency_rate=1 / watch.monitor.mean())
    for law, read in (("F_B", replace(equal, monitor=watch.recovery)), ("F_H", equal)):
        claim = f"with {law} in the last integral, case 1 follows"
        study.check("Eq. 1", {claim: abs(gap(read)) < NOISE})


def case_1(study, watch, laws):
    recoveries = [make_law(law, 1, shape) for law, shape in laws]
    above, equal, below = (
        np.array([gap(replace(watch, emergency_rate=rate, recovery=r)) for r in recoveries])
        for rate in np.array([2, 1, 0.5]) / watch.monitor.mean()
    )
    claims = {
        "P* is not below P for lambda above lambda_H": above.min() >= 0,
        "P* and P coincide for lambda equal to lambda_H": abs(equal).max() < NOISE,
        "P* is not above P for lambda below lambda_H": below.max() <= 0,
    }
    study.check("Case 1", claims)


def cases_2_and_4(study, maps, spans, rates):
    """On the maps the monitor's mean life is 1, so 2/T is 2 in case 2 and 1/β is 4 in case 4."""
    erlang, gamma = maps["Case 2: Erlang, 2 stages"], maps["Case 4: gamma, shape 4"]
    condition = (rates >= 2) | (spans <= rates / (2 * (2 - rates)))
    claims = {
        "convex exactly under the printed condition": ((erlang == 1) == condition).all(),
        "otherwise neither convex nor concave": np.isnan(erlang[~condition]).all(),
    }
    study.check("Case 2", claims)
    fast = rates[:, 0] >= 4
    claims = {
        "convex for lambda <= 1/beta": (gamma[~fast] == 1).all(),
        "convex for lambda >= 1/beta": (gamma[fast] == 1).all(),
        "lambda >= 1/beta is sufficient but not necessary": (gamma[~fast] == 1).any(),
    }
    study.check("Case 4", claims)


def weibull_limit(rate, alpha):
    """Return the age at which the hazard of a Weibull law with mean 1 equals `rate`."""
    beta = stats.weibull_min.mean(alpha) ** alpha
    return (rate / (alpha * beta)) ** (1 / (alpha - 1))


def case_3(study, maps, spans, rates):
    ageing, early = maps["Case 3: Weibull, α = 3"], maps["Case 3: Weibull, α = 0.5"]
    printed, amended = spans <= weibull_limit(1, 3), spans <= weibull_limit(rates, 3)
    early_amended = spans <= weibull_limit(rates, 0.5)
    otherwise = np.concatenate([ageing[ageing != 1], early[early != 1]])
    claims = {
        "convex under the printed condition": (ageing[:, printed] == 1).all(),
        "convex exactly under the condition with lambda": ((ageing == 1) == amended).all(),
        "otherwise neither convex nor concave, for any alpha": np.isnan(otherwise).all(),
        "neither beyond the amended limit, for alpha 3": np.isnan(ageing[~amended]).all(),
        "concave exactly up to the amended limit, and never convex, for alpha 0.5": (
            ((early == -1) == early_amended).all() and not (early == 1).any()
        ),
    }
    study.check("Case 3", claims)
    same = np.allclose(stats.rayleigh.cdf(spans, scale=2), -np.expm1(-(spans**2) / 8), 1e-12, 0)
    study.check("Text", {"Rayleigh is Weibull with alpha 2 and beta 1 / (2 sigma^2)": same})


def bound_claims(watch, errors_and_bounds):
    """Return whether each bound holds for one watch, by item and quantity."""
    a, rate, span = approximate(watch), watch.emergency_rate, watch.check_interval
    exact, held = np.exp([watch.log_period, watch.with_fixed_recovery().log_period])
    error, fixed_error = np.abs([exact - a.period, held - a.period]) - NOISE
    # Taken literally, M[τ₀] is τ₀, and δ₁'s second term is negative and drops out.
    literal_period = a.first_period - rate * span * np.exp(-rate * span) * watch.monitor.sf(0)
    exposed = rate * watch.mean_recovery
    literal_delta = -exposed * watch.monitor.sf(span) * np.expm1(-exposed)
    voyage = errors_and_bounds(watch)
    holds = voyage.true_error - NOISE <= voyage.bound_longest_recovery
    as_printed = "holds as printed, with T_B the longest recovery"
    return {
        ("P_tr", "with M[tau_0], within delta_1"): abs(held - literal_period) <= a.delta1,
        ("delta_1", "holds with the brackets as printed"): fixed_error <= literal_delta,
        ("delta_1", "holds with the bracket moved"): fixed_error <= a.delta1,
        ("delta_2", as_printed): error <= a.delta2_longest,
        ("Delta_1", "holds over the voyage"): holds["Δ₁"],
        ("Delta_2", as_printed): holds["Δ₂"],
        ("Delta_3", as_printed): holds["Δ₃"],
    }


def bounds(study, laws, errors_and_bounds):
    monitors = [make_law(law, life, shape) for law, shape in laws for life in (0.5, 2, 12.5)]
    recoveries = [make_law("exponential", 0.25), make_law("exponential", 1)]
    recoveries.append(make_law("lognormal", 1, 1))
    grid = [Watch(*case, 4) for case in product((0.001, 0.01, 0.1), monitors, recoveries)]
    outcomes = pd.DataFrame([bound_claims(watch, errors_and_bounds) for watch in grid])
    for (item, quantity), held in outcomes.items():
        evidence = f"It holds in {held.sum()} of {len(grid)} cases."
        study.check(item, {quantity: held.all()}, evidence=evidence)


def one_sided_bound(study):
    """Look for recoveries of one mean on both sides of the fixed one, where P has no one bend."""
    monitor = make_law("weibull", 4, 3)

    def with_mean(mean, law, shape=None):
        def watch(before_the_cut):
            return Watch(0.3, monitor, make_law(law, before_the_cut, shape), 4)

        return watch(brentq(lambda m: watch(m).mean_recovery - mean, 0.9 * mean, 1.2 * mean))

    narrow, wide = gap(with_mean(0.8, "erlang", 100)), gap(with_mean(0.8, "exponential"))
    claims = {
        "at one mean, a fixed recovery bounds every other law from one side": narrow * wide >= 0,
        "P* - P for an Erlang recovery of 100 stages": narrow,
        "P* - P for an exponential recovery": wide,
    }
    study.check("Conclusion", claims)
    crossed = narrow * gap(with_mean(3, "erlang", 100)) < 0
    study.check("Text", {"where P is neither convex nor concave, P* and P may cross": crossed})


def experiment(study, watch, laws, chances):
    survival, fixed = watch.survival(25), watch.with_fixed_recovery().survival(25)
    doubt = min(abs(chances[end] - survival) for end in ("low", "high"))
    claim = "the recovery law is negligible beside the uncertainty of the measured failure rate"
    study.check("Conclusion", {claim: abs(survival - fixed) < doubt})

    def spoilt(law, shape):
        """Return the chance of a hidden failure in one watch, under this law of recovery."""
        recovery, span = make_law(law, watch.recovery.mean(), shape), watch.check_interval
        times = recovery.ppf((np.arange(1000) + 0.5) / 1000 * recovery.cdf(span))
        return watch.monitor.cdf(span - times).mean()

    shares = pd.Series({law: spoilt(law, shape) for law, shape in laws})
    support = stats.binom.logpmf(8, 25, shares["exponential"]) - stats.binom.logpmf(8, 25, shares)
    # A generous test: it is enough that the record rejects any one rival, at the 5 % level.
    rejects = 2 * support.max() > stats.chi2.isf(0.05, 1)
    claims = {
        "the record of failures supports an exponential law of recovery": rejects,
        "least chance of a hidden failure in a watch, over the recovery laws": shares.min(),
        "greatest chance of a hidden failure in a watch, over the recovery laws": shares.max(),
    }
    study.check("Experiment", claims)
