import random
import runpy

from support import ROOT, shared_file


def test_real_triangles_give_finite_numbers_or_a_named_cause():
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "cas_answers.py"))
    squares = list(benchmark["read_squares"](shared_file("cas_1988_1997.csv")).values())
    assert len(squares) == 779
    sample = random.Random(0).sample(squares, 12)
    outcomes = [row[1] for square in sample for row in benchmark["outcomes"](*square)]
    assert len(outcomes) / 2 < outcomes.count("answered") < len(outcomes)
