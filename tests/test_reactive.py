from labelled import assert_agrees, each_case

from inference import reactive


@each_case("reactive")
def test_labelled(case):
    assert_agrees(reactive, case)
