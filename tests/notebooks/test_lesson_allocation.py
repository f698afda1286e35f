"""What allocation concludes, and the assumptions that it names."""

import json

import numpy as np

from support.helpers import execute


def conclusions(folder, **parameters):
    execute("allocation", folder, samples=100, front_points=2, **parameters)
    said = json.loads((folder / "allocation/run.json").read_bytes())["conclusions"]
    return [sentence.replace("\xa0", " ") for sentence in said]


def test_the_answer_names_its_assumption_and_its_ties(tmp_path):
    answer, *others = conclusions(tmp_path)
    assert "R = 0.854841, if its units fail independently" in answer
    for words in ("each unit counts as 1", "may be equally reliable"):
        assert words in " ".join(others)
    assert others[0].startswith("It fits 2 × element 1, 3 × element 2, 2 × element 3, 1 × element")
    assert "max_units may improve: none" in " ".join(others)


def test_shared_failures_limits_and_tied_suspects(tmp_path):
    (tmp_path / "a.csv").write_text("subsystem,reliability,cost,weight\na,0.6,1,1\nb,0.6,1,1")
    said = " ".join(conclusions(tmp_path, equipment=tmp_path / "a.csv", max_units=2))
    assert "may improve: a and b" in said
    assert "look first at a and b: down with probability 54 %" in said
    assert "No budget reaches R = 0.95" in said
    rng, mean = np.random.default_rng(1), -1 / np.log(0.6)
    own, shock = rng.exponential(mean / 0.9, (2, 200_000)), rng.exponential(mean / 0.1, 200_000)
    simulated = np.mean(np.minimum(own.max(axis=0), shock) > 1) ** 2
    assert abs(float(said.split("at once, it has R = ")[1].split(",")[0]) - simulated) < 0.004
