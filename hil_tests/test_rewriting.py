"""A YAML file is changed by splicing its text, so that its comments, order and spacing stay."""

import pytest

from controller.files.problems import InputError
from controller.files.rewriting import rewritten


@pytest.mark.parametrize(
    ("before", "wanted", "after"),
    [
        (
            "a:  # one\n  x: 1  # two\n  # three\n  y: 2\n",
            {"a": {"y": 3, "z": [4]}},
            "a:  # one\n  # three\n  y: 3\n  z: [4]\n",
        ),
        ("a:  # one\n  x: 1\nb: 2", {"a": {}, "b": 2}, "a: {}  # one\nb: 2\n"),
        ("a: {}  # one\nb:\n", {"a": {"x": {"y": 1}}, "b": "c"}, "a:  # one\n  x: {y: 1}\nb: c\n"),
        ("a: {x: 1,  y: 2, z: 3}\n", {"a": {"x": 1, "w": 2, "z": 3}}, "a: {x: 1,  w: 2, z: 3}\n"),
        ("a:\n- [1, 2]  # one\n- 3\n", {"a": [[1], 3, 4]}, "a:\n- [1]  # one\n- 3\n- 4\n"),
        (
            "a:\n- - 1\n  - 2\n- - 3\n  - 4\n",
            {"a": [[1, 5], [6, 7], [3, 4]]},
            "a:\n- - 1\n  - 5\n- [6, 7]\n- - 3\n  - 4\n",
        ),
        ("a:\n  - 1  # one\n  - 2  # two\n", {"a": [0, 1, 2]}, "a:\n  - 0\n  - 1  # one\n  - 2  # two\n"),
        ("a:\n  b:\n    c: 1  # one\n    d: 2\n", {"a": {"b": {"d": 2}}}, "a:\n  b:\n    # one\n    d: 2\n"),
        ("a: &x [1]\nb: *x\n", {"a": [1], "b": [2]}, "a: &x [1]\nb: [2]\n"),
    ],
)
def test_comments_order_and_spacing_stay(before, wanted, after):
    assert rewritten(before, wanted, "file") == after


def test_a_change_that_an_alias_would_spread_is_refused():
    with pytest.raises(InputError, match="alias"):
        rewritten("a: &x [1]\nb: *x\n", {"a": [2], "b": [1]}, "file")
