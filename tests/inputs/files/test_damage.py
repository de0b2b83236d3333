"""However a file is damaged, the outcome is a sound boring or a finding."""

import random
import re

import numpy as np
import pytest

from log_files import TABLE, as_bytes, boring_xml, lab_list, record, take_in, workbook, write_files, zipped

LAB_LIST = lab_list({"上端深度": 3, "下端深度": 4, "礫分": 2, "砂分": 80, "塑性指数": 5, "D50": 0.2})
LOG = boring_xml(more=record("S波試験", 上端深度=0, 下端深度=2, 速度=110))
SOUNDING = (
    "boring,x,y,zone,depth_m,wsw_kn,half_turns,soil,vs\nS,10,20,6,0.25,1,4,砂,\nS,10,20,6,0.5,1,8,粘土,90\n"
)
FILES = {
    "log": ("a.xml", LOG),
    "cp932 log": ("a.xml", LOG.encode("cp932")),
    "table": ("a.csv", TABLE),
    "workbook": ("a.xlsx", workbook({"a": [line.split(",") for line in TABLE.splitlines()]})),
    "zip": ("a.zip", zipped({"DATA/BED0001.XML": LOG, "TEST/STB0001.XML": LAB_LIST})),
}
ODD_VALUES = (
    *("", "0", "-1", "-0", "99", "1e308", "1e-320", "nan", "inf", "²", "٣", "1_0", "1.2.3", "./.", "0/0"),
    *("自沈", "GL", "9" * 400),
)
TRIALS = 40


def assert_sound(folder, files):
    intake = take_in(write_files(folder, files))
    logs = intake.logs
    accounted = [*logs.borings["source"], *(finding.source for finding in intake.findings)]
    assert all(any(f"/{name}" in source for source in accounted) for name in files)
    assert logs.borings["lon"].between(122, 155).all()
    assert (logs.layers["bottom_m"] > logs.layers["top_m"]).all()
    assert logs.tests["n_value"].between(0, 300).all()
    assert logs.tests["depth_m"].between(0, 2000).all()
    assert logs.samples["fines_pct"].dropna().between(0, 100).all()
    assert not np.isinf(logs.water["depth_m"]).any()


@pytest.mark.parametrize("kind", FILES)
def test_damaged_bytes(tmp_path, kind):
    (name, content), rng, files = FILES[kind], random.Random(1), {}
    content = as_bytes(content)
    for trial in range(TRIALS):
        start, lost = rng.randint(0, len(content)), rng.choice([0, 1, 2, 40, len(content)])
        files[f"{trial}/{name}"] = (
            content[:start] + rng.randbytes(rng.randint(0, 2)) + content[start + lost :]
        )
    assert_sound(tmp_path, files)


@pytest.mark.parametrize(
    ("name", "text"),
    [("DATA/BED0001.XML", LOG), ("TEST/STB0001.XML", LAB_LIST), ("a.csv", TABLE), ("a.csv", SOUNDING)],
    ids=["log", "lab list", "table", "sounding"],
)
def test_damaged_values(tmp_path, name, text):
    value = r"(?<=,)[^,\n]*(?=[,\n])" if name.endswith("csv") else r"(?<=>)[^<>\n]+(?=</)"
    rng, files = random.Random(1), {}
    for trial in range(TRIALS):
        damaged = text
        for _ in range(rng.randint(1, 3)):
            start, end = rng.choice([found.span() for found in re.finditer(value, damaged)])
            typed = "".join(rng.choices("0123456789.-/:° 砂", k=rng.randint(0, 6)))
            damaged = damaged[:start] + rng.choice([rng.choice(ODD_VALUES), typed]) + damaged[end:]
        files |= {f"{trial}/DATA/BED0001.XML": LOG, f"{trial}/{name}": damaged}
    assert_sound(tmp_path, files)
