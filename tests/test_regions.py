from labelled import assert_agrees, each_case

from inference import regions


@each_case("regions")
def test_case(case):
    assert_agrees(regions, case)
