import numpy as np
import pytest

from liqmap.base.errors import InputError
from liqmap.inputs.accelerograms import read_record
from log_files import workbook, write_files
from map_layers import with_codes

WAVE = [0, 1, 2, 1, 0, -1, -3, -1, 0, 1, 0, 0]  # in units of 100 gal


def peer(header="NPTS=   12, DT=   .0100 SEC", kind="ACCELERATION"):
    numbers = "".join(
        f"{value * 100 / 980.665:13.7E}" if value < 0 else f" {value * 100 / 980.665:.7E}" for value in WAVE
    )
    return f"PEER RECORD\nA PLACE, 090\n{kind} TIME SERIES IN UNITS OF G\n{header}\n{numbers}\n"


def knet(direction="N-S", duration_s=0.12):
    counts = " ".join(str(5000 + 400 * value) for value in WAVE)
    return (
        f"Origin Time       2000/01/01 00:00:00\nSampling Freq(Hz) 100Hz\nDuration Time(s)  {duration_s}\n"
        f"Dir.              {direction}\nScale Factor      2000(gal)/8000\nMemo.\n{counts}\n"
    )


def table(header="time_s,acceleration_gal", scale=100):
    return header + "".join(f"\n{step / 100},{value * scale}" for step, value in enumerate(WAVE))


def knet_csv(headings="N-S(gal),E-W(gal),U-D(gal)", factors=(50, 100, 300), duration_s=1):
    """Each channel has an offset of 7 gal."""
    head = f"#K-NET CSV\n#DurationTime(s)\n#{duration_s}\n#Offset\n#{headings}\n#7,7,7\n"
    head += f"#Time,RelativeTime(s),{headings}"
    return head + "".join(
        f"\n2020/01/01 00:00:00.{step:02},{step / 100}," + ",".join(str(7 + value * f) for f in factors)
        for step, value in enumerate(WAVE)
    )


GOOD = {
    "K-NET CSV": knet_csv(),
    "KiK-net CSV": knet_csv(",".join(f"{n}(gal)" for n in range(1, 7)), (200, 200, 200, 100, 50, 200)),
    "JMA": "SITE CODE= 1\n SAMPLING RATE= 100Hz\n UNIT  = gal(cm/s/s)\n NS,EW,UD\n"
    + "".join(f"{100 * value},{50 * value},{300 * value}\n" for value in WAVE),
    "PEER": peer(),
    "old PEER": peer("12    0.0100    NPTS, DT"),
    "K-NET": knet(),
    "KiK-net": knet("4").replace("\n", "\r\n"),
    "gal": table(),
    "g": table("t,acc (g)", 100 / 980.665),
    "m/s²": table("入力地震動\n時間(s),加速度(m/s²)", 1).encode(),
    "cp932 with a row of units": table("時間,加速度\n(sec),(cm/s2)").encode("cp932"),
    "workbook": workbook({"a": [line.split(",") for line in table().splitlines()]}),
}
BAD = {
    "K-NET CSV cut short": (knet_csv(duration_s=60), "record_cut_short"),
    "vertical column": (table("time,UD (gal)"), "record_vertical"),
    "vertical PEER": (peer().replace("090", "UP"), "record_vertical"),
    "empty": ("", "record_format"),
    "no unit": (table("time,acceleration"), "record_format"),
    "velocity column": (table("time,v (cm/s)"), "record_format"),
    "velocity file": (peer(kind="VELOCITY"), "record_format"),
    "PEER cut short": (peer("NPTS= 40, DT= .01"), "record_cut_short"),
    "K-NET cut short": (knet(duration_s=60), "record_cut_short"),
    "endless": (knet(duration_s="1e999"), "record_cut_short"),
    "vertical": (knet("U-D"), "record_vertical"),
    "text among values": (peer() + "end", "record_value"),
    "blank value": (table() + "\n0.12,", "record_value"),
    "missing row": (table().replace("\n0.05,-100", ""), "record_uneven"),
    "no step": (peer("NPTS= 12, DT= 0"), "record_length"),
    "gal headed g": (table("t,g"), "record_peak"),
    "still": (table(scale=0), "record_peak"),
}


def read(tmp_path, content):
    return read_record(write_files(tmp_path, {"record.txt": content}) / "record.txt")


@pytest.mark.parametrize("form", GOOD)
def test_every_format_gives_gal(tmp_path, form):
    record = read(tmp_path, GOOD[form])
    assert record.step_s == pytest.approx(0.01)
    assert record.acceleration_gal == pytest.approx(100 * np.array(WAVE), abs=1e-3)


@pytest.mark.parametrize("fault", BAD)
def test_a_faulty_record_is_refused(tmp_path, fault):
    content, code = BAD[fault]
    with pytest.raises(InputError, match=r"record\.txt") as raised:
        read(tmp_path, content)
    assert raised.value.code == code


@pytest.mark.parametrize(
    ("content", "codes"),
    [
        (knet("4"), []),
        (knet("1"), ["record_downhole"]),
        (knet_csv(), ["record_component"]),
        (table() + "\n0.12,250", ["record_ends_abruptly"]),
    ],
)
def test_what_is_doubtful_about_a_record_is_told(tmp_path, content, codes):
    assert with_codes(read_record, write_files(tmp_path, {"a.txt": content}) / "a.txt")[1] == codes


def test_scaling_sets_the_peak(tmp_path):
    assert read(tmp_path, table()).scaled_to(150).acceleration_gal.tolist() == [50 * value for value in WAVE]


def test_the_kobe_record(real_data):
    record = read_record(real_data / "kobe-nishi-akashi.AT2")
    assert (len(record.acceleration_gal), record.step_s) == (4096, 0.01)
    assert record.pga_gal == pytest.approx(0.502749 * 980.665)  # the file's largest value, in g
