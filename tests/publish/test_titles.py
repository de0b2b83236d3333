"""What an earthquake is called."""

from types import SimpleNamespace

import pytest

from liqmap.publish.titles import earthquake_of


@pytest.mark.parametrize(
    ("intensities", "name"),
    [
        (["5強"], "強い地震（震度5強程度）"),
        (["5強", "6弱"], "大きな地震（震度5強〜6弱程度）"),
        ([], "大きな地震"),
    ],
)
def test_an_earthquake_below_intensity_6_is_not_called_large(intensities, name):
    scenario = SimpleNamespace(placeholder=False, words={"ja": {"size": "large", "intensities": intensities}})
    assert earthquake_of(scenario, "ja") == name
