from small_town import Town


def test_logs_far_safer_than_expected_head_the_changes_with_their_causes(cli, town):
    for number in range(6):
        town.add(f"loose{number}", 1500 + 150 * number, 1300 + 80 * number, n_value=4)
    town.add("retyped", 2000, 1200, n_value=4)
    town.run()
    town.add("retyped", 2000, 1200, n_value=40)
    town.add("ordinary", 1700, 1700, n_value=5)
    for name, east_m in (("clay", 1600), ("doubted", 1800), ("corrected", 2100)):
        town.add(name, east_m, 1500, n_value=4, water_m=1.5 if name == "clay" else 15)
    town.log("clay").write_text(town.log("clay").read_text("utf-8").replace("砂", "粘土"), "utf-8")
    (town.folder / "corrections.csv").write_text("boring,water_table_m\ncorrected,15\n")
    town.configure(sources='corrections = "corrections.csv"')
    town.run(force=True)

    listed = {log["id"]: log for log in cli("diff", town.folder, "--json").json["safer_than_expected"]}
    assert {name: (log["cause"], log["value"], log["usual"]) for name, log in listed.items()} == {
        "retyped": ("strength", 40, 4),
        "clay": ("soil", None, None),
        "corrected": ("water", 15, 1.5),
    }
    assert "Check first: clay has PL 0.0" in cli("diff", town.folder).out
    page = (town.current / "changes.html").read_text("utf-8")
    assert page.index("retyped") < page.index("ordinary")

    # The neighbours' level keeps the one that was not corrected from passing as safe.
    doubted = town.features("default/borings").set_index("id").loc["doubted"]
    assert (doubted["water_table_m"], doubted["water_table_origin"]) == (1.5, "neighbours")
    assert town.findings().query("code == 'water_doubted'")["boring"].tolist() == ["doubted"]


def test_a_lone_loose_log_that_turns_firm_is_listed_though_the_map_had_smoothed_it_away(
    cli, tmp_path, without_paper
):
    town = Town.build(tmp_path / "firm", borings=0)
    for number in range(16):
        town.add(f"firm{number}", 2000 + 10 * (number % 4), 1500 + 10 * (number // 4), n_value=40 + number)
    town.add("lone", 2015, 1515, n_value=10)
    town.run()
    assert town.at("default/pl", 2015, 1515) < 5
    town.add("lone", 2015, 1515, n_value=40)
    town.run(force=True)
    (listed,) = cli("diff", town.folder, "--json").json["safer_than_expected"]
    assert (listed["id"], listed["against"]) == ("lone", "earlier")
