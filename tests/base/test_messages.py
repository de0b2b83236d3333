"""Both languages say the same things, and every code in the source has words."""

import ast
import re
import tomllib
from pathlib import Path
from string import Formatter

import pytest

import liqmap

PACKAGE = Path(liqmap.__file__).parent
TOPICS = sorted({path.stem for path in (PACKAGE / "base" / "messages").glob("[a-z][a-z]/*")})
# For each way of making a finding or an error: its topic, and the place of the code among the arguments.
MAKERS = {
    "SetAside": ("findings", 0),
    "fault": ("findings", 0),
    "note": ("findings", 1),
    "finding": ("findings", 2),
    "Finding": ("findings", 3),
    **dict.fromkeys(("LiqmapError", "UsageError", "InputError"), ("errors", 0)),
}
# Codes that the source computes, with the details that it passes.
COMPUTED = {
    "water_mud water_zero water_dry water_raster water_neighbours water_assumed": {"depth_m"},
    "cone_gap soil_unknown material_assumed old_layer": {"name", "span"},
    "n_assumed fines_assumed d50_assumed gravel_factor_missing": {"depths"},
    "port_chart_missing port_grading_missing port_n65_range": {"depths"},
    "embankment_by_terrain embankment_by_neighbours embankment_by_fill embankment_by_name": {"height_m"},
    "axes_swapped outside_japan": {"lon", "lat"},
    "outside_area plane_axes_swapped": {"distance_km"},
    "correction_ambiguous correction_unmatched": {"row", "count"},
}


def flattened(table, prefix=""):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict | list):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", str(value)


def messages(language, topic):
    folder = PACKAGE / "base" / "messages" / language
    paths = [*folder.glob(f"{topic}.toml"), *folder.glob(f"{topic}/*.toml")]
    texts = [pair for path in paths for pair in flattened(tomllib.loads(path.read_text(encoding="utf-8")))]
    assert len(texts) == len(dict(texts)), "a key stands in two files"
    return dict(texts)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def details_of(call, name):
    """The names of the details that a call passes, or None when they are computed."""
    if name == "Finding" and len(call.args) > 4:
        keys = getattr(call.args[4], "keys", [None])
        return {key.value for key in keys} if all(keys) else None
    names = {keyword.arg for keyword in call.keywords}
    return None if None in names else names | ({"row", "heading", "text"} if name == "fault" else set())


def uses():
    """Each literal code in the source, as its place, topic, code and details."""
    for path in sorted(PACKAGE.rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = isinstance(call, ast.Call) and getattr(call.func, "id", getattr(call.func, "attr", ""))
            if name in MAKERS and (name != "fault" or "inputs" in path.relative_to(PACKAGE).parts):
                topic, place = MAKERS[name]
                for code in literals(call.args[place]) if len(call.args) > place else []:
                    yield f"{path.name}:{call.lineno}", topic, code, details_of(call, name)


@pytest.mark.parametrize("topic", TOPICS)
def test_both_languages_have_the_same_keys_and_placeholders(topic):
    english, japanese = (
        {key: placeholders(text) for key, text in messages(language, topic).items()}
        for language in ("en", "ja")
    )
    assert english == japanese


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_finding_has_a_title_a_text_and_a_fix(language):
    texts = messages(language, "findings")
    for code in {key.split(".")[0] for key in texts}:
        title, text, fix = (texts[f"{code}.{part}"] for part in ("title", "text", "fix"))
        assert not placeholders(title + fix), code
        assert bool(re.search("[ぁ-ん]", text)) == (language == "ja"), code


def test_every_code_in_the_source_has_a_message_that_its_details_fill():
    texts = {topic: messages("en", topic) for topic in ("findings", "errors")}
    computed = [
        ("", "findings", code, details) for group, details in COMPUTED.items() for code in group.split()
    ]
    found = list(uses())
    assert len(found) > 100
    faults = []
    for place, topic, code, details in found + computed:
        text = texts[topic].get(f"{code}.text" if topic == "findings" else code)
        if text is None or (details is not None and not placeholders(text) <= details):
            faults.append((place, code))
    assert faults == []
