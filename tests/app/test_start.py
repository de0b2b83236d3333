"""Making and opening a project, and the language."""

from liqmap.inputs.project.editing import read_keys


def test_a_new_map_gets_a_folder_that_windows_allows_and_never_takes_anothers(visitor, home):
    officer = visitor(home / "unused", "ja")
    assert officer.post("/new", name='a/b: "町"', path=str(home)).status_code == 303
    (folder,) = home.glob("*液状化マップ")
    keys = read_keys(folder)
    assert folder.name == "a_b_ _町_液状化マップ" and (keys["name"], keys["language"]) == ('a/b: "町"', "ja")
    assert keys["publish"]["public_edition"] and str(folder) in officer.get("/start").text
    again = officer.post("/new", name='a/b: "町"', path=str(home))
    assert again.status_code == 422 and "同じ名前のマップ" in again.text
    assert officer.post("/open", path=str(home)).status_code == 422
    assert officer.post("/open", path=f'"{folder}"').status_code == 303


def test_a_change_of_language_comes_back_to_the_same_page_of_the_app(visitor, home):
    officer = visitor(home)
    for back, reached in (("/start?", "/start"), ("http://town.example/", "/")):
        answer = officer.post("/language", language="ja", back=back)
        assert answer.location.rstrip("?") == f"/{officer.desk.token}{reached}"
    assert "新しいマップを作る" in officer.get("/start").text
