"""`check` reads on past an input whose name is misspelt, as it does past any other misspelling."""

import pytest

from controller.files.problems import InputError
from hil_tests.behind import case


def test_a_misspelt_input_does_not_hide_one_that_is_missing(tmp_path):
    with pytest.raises(InputError) as raised:
        case("frog", tmp_path, ("track.west:", "track.wesst:"), ("  point.2: {travel: 600 ms}\n", ""))
    missing, misspelt = sorted(problem.cause for problem in raised.value.problems)
    assert "point.2 needs an input" in missing
    assert "did you mean 'track.west'?" in misspelt
