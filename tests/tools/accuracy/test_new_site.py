"""Holds the figures of docs/accuracy.md for a new site, with the scorer that comes with the public captures.

The bounds lie a little beyond those figures, so that a loss of accuracy fails here. The scorer is imported,
so that each site is built once. To save time, only the hardest site is tried with three head counts.
"""

import functools
import importlib
import os
import shlex
import sys
import tempfile
import unittest
from pathlib import Path
from statistics import median

TOOLS = Path(__file__).resolve().parents[3].parent / "shared" / "tools"
SETTLED = -1  # In place of a number of head counts: none, after four days in use.


def score_site(site: str, *head_counts: int) -> dict[int, dict[str, float]]:
    """The median of each figure over the trials, without head counts and with each number of them."""
    sys.path.insert(0, str(TOOLS))
    scorer = importlib.import_module("new_site")
    program = shlex.quote(str(Path(os.environ["RATECOUNT_BIN"]) / "ratecount"))
    with tempfile.TemporaryDirectory() as scratch:
        saved = scorer.build(site, scorer.DATA / "brno-lab/days", Path(scratch))
        for _, truth in saved:
            truth.mean = functools.cache(truth.mean)
        scores = {0: scorer.figures(scorer.scored(saved, program, []), "people")}
        scores[SETTLED] = scorer.figures(scorer.settled(saved, program), "people")
        for wanted in head_counts:
            choices = scorer.trials(saved, wanted)
            trials = [scorer.trial(saved, *choice, program, Path(scratch)) for choice in choices]
            scores[wanted] = {name: median(trial[name] for trial in trials) for name in trials[0]}
            scores[wanted]["worst_nrmse"] = max(trial["nrmse"] for trial in trials)
    for counts, figures in scores.items():
        print(site, counts, {name: round(figure, 3) for name, figure in figures.items()})
    return scores


@unittest.skipUnless(TOOLS.is_dir(), "needs the public captures and their scorer")
class NewSite(unittest.TestCase):
    def check_room(self, site: str, *also_with: int) -> dict[int, dict[str, float]]:
        scores = score_site(site, 6, *also_with)
        for figures in scores.values():
            self.assertGreaterEqual(figures["interval_coverage"], 0.9)
        self.assertLessEqual(scores[6]["nrmse"], 0.25)
        self.assertLessEqual(scores[6]["worst_nrmse"], 0.4)
        self.assertLessEqual(scores[6]["interval_width_over_truth"], 1.3)
        self.assertLessEqual(scores[6]["false_occupied"], 0.05)
        self.assertLessEqual(scores[6]["false_vacant"], 0.01)
        return scores

    def test_as_is(self) -> None:
        scores = self.check_room("as-is")
        for without_counts in scores[0], scores[SETTLED]:
            self.assertLessEqual(without_counts["nrmse"], 0.33)
            self.assertLessEqual(without_counts["false_occupied"], 0.1)

    def test_without_the_labs_computers(self) -> None:
        settled = score_site("no-pcs")[SETTLED]
        self.assertLessEqual(settled["nrmse"], 0.3)
        self.assertLessEqual(settled["false_occupied"], 0.1)
        self.assertGreaterEqual(settled["interval_coverage"], 0.9)

    def test_quiet_radio(self) -> None:
        self.assertLessEqual(self.check_room("quiet")[SETTLED]["nrmse"], 0.3)

    def test_beside_a_street(self) -> None:
        scores = self.check_room("street", 3)
        self.assertLessEqual(scores[3]["nrmse"], 0.28)
        self.assertLessEqual(scores[SETTLED]["nrmse"], 0.45)
        self.assertLessEqual(scores[SETTLED]["false_occupied"], 0.25)

    def test_hall(self) -> None:
        scores = score_site("hall", 6)
        for figures in scores.values():
            self.assertGreaterEqual(figures["interval_coverage"], 0.9)
        self.assertLessEqual(scores[6]["nrmse"], 0.12)
        self.assertLessEqual(scores[SETTLED]["nrmse"], 0.15)
