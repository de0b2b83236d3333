import re

import pytest

from liqmap.base.messages import section


def blanks(table, prefix=""):
    for key, entry in table.items():
        if isinstance(entry, dict):
            yield from blanks(entry, f"{prefix}{key}.")
        else:
            yield prefix + key, frozenset(re.findall(r"\{\w+\}", str(entry)))


@pytest.mark.parametrize("topic", ["card", "map", "legends", "learning"])
def test_every_easy_message_stands_for_a_japanese_one_with_the_same_blanks(topic):
    assert set(blanks(section(topic, "easy"))) <= set(blanks(section(topic, "ja")))
