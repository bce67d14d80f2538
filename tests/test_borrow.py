from labelled import assert_agrees, each_case

from inference import borrow


@each_case("borrow")
def test_case(case):
    assert_agrees(borrow, case)
