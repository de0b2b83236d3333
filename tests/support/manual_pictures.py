"""Takes the manual's pictures from the synthetic town: `python tests/support/manual_pictures.py`."""

import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import liqmap
from liqmap.api.demo.town import create_demo
from liqmap.inputs.project.editing import set_keys
from map_page import search, visiting
from officer import Officer, running_app
from officers_computer import environment_of

DOCS = Path(__file__).parents[2] / "docs"
IMAGES = DOCS / "ja" / "images"
NAME = "見本町（架空のデータ）"
WITHOUT_OWN_FOLDERS = """home => {
  for (const at of document.querySelectorAll(".path")) at.textContent = at.textContent.replace(home, "…");
  const crumbs = [...document.querySelectorAll(".crumbs a")].slice(0, home.split("/").length - 1);
  for (const crumb of crumbs) { crumb.nextElementSibling.remove(); crumb.remove(); }
  document.activeElement.blur();
  scrollTo(0, 0);
}"""


def save_picture(page, path):
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def take_map(browser, folder, language, path):
    """The map as a resident sees it."""
    create_demo(folder, language)
    liqmap.run(folder)
    with visiting(browser) as opened:
        page = opened(folder / "output" / "current" / "index.html")
        page.set_viewport_size({"width": 1280, "height": 800})
        search(page, "本町2-3")
        page.wait_for_timeout(2000)
        page.evaluate("void liqmap.state.map.setZoom(15, {animate: false})")
        page.wait_for_timeout(2000)
        save_picture(page, path)


def take_pictures(officer, home):
    def take(name, height=700):
        officer.page.set_viewport_size({"width": 1120, "height": height})
        officer.looks_at(name)
        officer.page.evaluate(WITHOUT_OWN_FOLDERS, str(home))
        save_picture(officer.page, IMAGES / f"{name}.png")

    take("start", 360)
    officer.press("新しいマップを作る")
    officer.fill("市区町村の名前", NAME)
    officer.press("作成してデータを選ぶ")
    set_keys(home / f"{NAME}液状化マップ", {"synthetic": True, "grid.crs": "EPSG:6677"})
    officer.choose("ボーリング柱状図", "資料", "柱状図")
    officer.press(": 市区町村の範囲")
    take("browse", 560)
    officer.press("選ぶ: 町の範囲.geojson")
    officer.choose("地形分類", "資料", "地形分類.geojson")
    take("data", 1010)
    officer.press("次へ")
    officer.press("変更する")
    officer.fill("地震の名前", "見本沖の地震")
    officer.page.get_by_label("震度で決める", exact=True).check()
    officer.page.select_option("#intensity", "6弱")
    take("earthquake", 940)
    officer.press("保存する")
    officer.press("次へ")
    officer.fill("問い合わせ先", "見本町 防災課")
    officer.press("保存して次へ")
    officer.press("マップを作成する")
    officer.sees("マップと報告書を作成")
    take("progress", 560)
    officer.sees("マップは最新です")
    officer.press("ホーム")
    take("home", 960)
    officer.press("柱状図の確認")
    take("logs", 900)
    officer.press("上から順に")
    officer.page.get_by_label("地下水位や位置を直して使う").check()
    take("log", 1120)
    officer.press("一覧に戻る")
    officer.press("住民向けに公開")
    take("publish", 820)
    officer.press("毎晩の自動更新")
    take("nightly", 560)

    for path in sorted((home / "資料" / "柱状図").iterdir())[::2]:
        path.unlink()
    officer.press("ホーム")
    officer.press("マップを更新する")
    officer.sees("確認待ちのマップがあります")
    officer.press("見比べる")
    take("held", 1400)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        officer, home = Officer(playwright), Path(scratch, "防災課")
        os.environ.update(environment_of(home))
        create_demo(made := Path(scratch, "demo"), "ja")
        (home / "資料").mkdir()
        names = {
            "borings": "柱状図",
            "landform.geojson": "地形分類.geojson",
            "boundary.geojson": "町の範囲.geojson",
        }
        for name, japanese in names.items():
            shutil.move(made / name, home / "資料" / japanese)
        IMAGES.mkdir(parents=True, exist_ok=True)
        with running_app() as (_, address):
            officer.page.goto(address)
            take_pictures(officer, home)
        assert not officer.faults, officer.faults
        for language, images in (("en", DOCS / "images"), ("ja", IMAGES)):
            take_map(officer.page.context.browser, Path(scratch, language), language, images / "demo-map.png")
