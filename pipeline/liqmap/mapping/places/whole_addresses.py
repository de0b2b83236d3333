"""Addresses that a town typed in one cell, divided into town and number as the search would read them."""

import re

import pandas as pd

from liqmap.mapping.places.spelling import spelled

_TOWN_AND_NUMBERS = re.compile(
    r"^(.+?)((?:[0-9]+(?![0-9条線]|番[町丁])|[一二三四五六七八九十百]+(?=丁目|番(?![町丁])|[-の][0-9一二三四五六七八九十])).*)?$"
)


def divided(addresses: pd.DataFrame) -> pd.DataFrame:
    """Fills in `town` and `block`. A house gets a second row, as a point of its block."""
    typed = addresses[addresses["whole"] != ""]
    parts = [_TOWN_AND_NUMBERS.findall(text)[0] for text in typed["whole"]]
    numbers = [re.sub("[^-0-9丁番号字].*", "", spelled(f"町{rest}")[1:]) for _, rest in parts]
    # 大手3-10-1 does not say that 3 is a chōme, but another row may.
    chomes = {*map(spelled, addresses["town"].unique())}
    chomes |= {
        spelled(name) + own.partition("丁")[0] + "丁"
        for (name, _), own in zip(parts, numbers, strict=True)
        if "丁" in own
    }
    rows = []
    for label, (name, _), own in zip(typed.index, parts, numbers, strict=True):
        steps = re.findall("[0-9]+", own)
        is_chome = bool(re.match("[0-9]+(?![0-9番号字])", own)) and f"{spelled(name)}{steps[0]}丁" in chomes
        town, block = (f"{name}{steps[0]}丁目", steps[1:]) if is_chome else (name, steps)
        rows.append((label, town, "-".join(block)))
        if len(steps) > 2:
            rows.append((label, town, "-".join(steps[is_chome:2])))
    labels, towns, blocks = zip(*rows, strict=True) if rows else ((), (), ())
    found = typed.loc[list(labels)].assign(town=list(towns), block=list(blocks))
    return pd.concat([addresses.drop(typed.index), found], ignore_index=True) if rows else addresses
