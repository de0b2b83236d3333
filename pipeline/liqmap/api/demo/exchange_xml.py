"""Writes a log as boring exchange XML, by plain strings: a benchmark writes 200,000 of them."""

from collections.abc import Iterator, Mapping
from math import isnan
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

from liqmap.inputs.logs.log import Log, PenetrationTest

Version = Literal["3.00", "4.00"]


class _Dialect(NamedTuple):
    layer: str
    layer_name: str
    length: str
    angle: str
    datum: str
    units_a_cm: int


_DIALECTS = {
    "3.00": _Dialect("岩石土区分", "岩石土名", "総掘進長", "掘進角度", "1", 1),
    "4.00": _Dialect(
        "工学的地質区分名現場土質名", "工学的地質区分名現場土質名", "総削孔長", "角度", "02", 10
    ),
}
_SYNTHETIC = "架空のデータ (synthetic data)"


def exchange_xml(log: Log, version: Version) -> bytes:
    """The file's bytes, in Shift_JIS as the standard asks."""
    dialect = _DIALECTS[version]
    lines = [
        '<?xml version="1.0" encoding="Shift_JIS"?>',
        f'<!DOCTYPE ボーリング情報 SYSTEM "BED0{version.replace(".", "")}.DTD">',
        f'<ボーリング情報 DTD_version="{version}">',
        *("<標題情報>", *_heading(log, dialect), "</標題情報>"),
        *("<コア情報>", *_core(log, dialect), "</コア情報>"),
        "</ボーリング情報>\n",
    ]
    return "\n".join(lines).encode("cp932", "xmlcharrefreplace")


def _heading(log: Log, dialect: _Dialect) -> Iterator[str]:
    yield _record(
        "調査基本情報", {"事業工事名": _SYNTHETIC, "調査名": _SYNTHETIC, "ボーリング名": escape(log.name)}
    )
    yield _record(
        "経度緯度情報", _angle("経度", log.lon) | _angle("緯度", log.lat) | {"測地系": dialect.datum}
    )
    elevation = "" if isnan(log.elevation_m) else f"{log.elevation_m:.2f}"
    yield _record(
        "ボーリング基本情報",
        {"孔口標高": elevation, dialect.length: f"{log.depth_m:.2f}", dialect.angle: "0"},
    )


def _core(log: Log, dialect: _Dialect) -> Iterator[str]:
    top = "0.00"
    for layer in log.layers:
        bottom, name = f"{layer.bottom_m:.2f}", escape(layer.name)
        yield _prefixed(dialect.layer, {"下端深度": bottom, dialect.layer_name: name})
        yield _prefixed("観察記事", {"上端深度": top, "下端深度": bottom, "記事": f"{name}。{_SYNTHETIC}"})
        top = bottom
    for test in log.tests:
        yield _prefixed("標準貫入試験", _test_fields(test, dialect.units_a_cm))
    for depth_m in [reading.depth_m for reading in log.water] or [-99.99]:
        yield _prefixed("孔内水位", {"孔内水位": f"{depth_m:.2f}"})


def _test_fields(test: PenetrationTest, units_a_cm: int) -> dict[str, object]:
    blows, driven_cm = round(test.blows), round(test.penetration_cm)
    fields: dict[str, object] = {"開始深度": f"{test.depth_m - driven_cm / 200:.2f}"}
    for start_cm in range(0, min(driven_cm, 30), 10):
        end_cm = driven_cm if start_cm == 20 else min(start_cm + 10, driven_cm)
        span = f"{start_cm * units_a_cm}_{(start_cm + 10) * units_a_cm}"
        fields[f"{span}打撃回数"] = blows * end_cm // driven_cm - blows * start_cm // driven_cm
        fields[f"{span}貫入量"] = (end_cm - start_cm) * units_a_cm
    return fields | {"合計打撃回数": blows, "合計貫入量": driven_cm * units_a_cm, "備考": ""}


def _angle(axis: str, degrees: float) -> dict[str, object]:
    minutes, seconds = divmod(round(degrees * 3600, 4), 60)
    return {f"{axis}_度": int(minutes // 60), f"{axis}_分": int(minutes % 60), f"{axis}_秒": f"{seconds:.4f}"}


def _prefixed(tag: str, fields: Mapping[str, object]) -> str:
    return _record(tag, fields, f"{tag}_")


def _record(tag: str, fields: Mapping[str, object], prefix: str = "") -> str:
    children = "".join([f"    <{prefix}{name}>{text}</{prefix}{name}>\n" for name, text in fields.items()])
    return f"  <{tag}>\n{children}  </{tag}>"
