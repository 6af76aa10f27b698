import json

from playwright.sync_api import expect

AWKWARD_NAMES = [
    "<img src=x onerror=alert(1)>",
    "=SUM(A1)",
    "$x$",
    '"it\'s"',
    "../up",
    "constructor",
    "東京 مركز",
    "__proto__",
]


def test_edits_made_while_the_server_is_away_arrive_once_it_is_back(own_server, open_tab):
    planner = open_tab(own_server)
    planner.press("New")
    planner.place("Client", (10, 10))
    own_server.stop(abruptly=True)
    for point in ((20, 20), (30, 30)):
        planner.page.mouse.click(*planner.pixel(point))
    warning = planner.page.get_by_text("server is not answering")
    expect(warning).to_be_visible()

    own_server.start()
    expect(warning).to_be_hidden()
    assert [node["x"] for node in planner.saved_network()["nodes"]] == [10, 20, 30]
    planner.errors[:] = [error for error in planner.errors if "net::ERR_" not in error]  # the browser's own complaints


def test_a_lost_reply_neither_repeats_nor_hides_an_edit(planner):
    planner.page.evaluate(
        """() => {
            const real = fetch;
            window.fetch = async (url, options) => {
                const response = await real(url, options);
                if (!options.body.includes("place_at")) return response;
                window.fetch = real;
                throw new TypeError("lost on the way back");
            };
        }"""
    )
    planner.place("Client", (10, 10))
    assert len(planner.drawn("node")) == 1
    expect(planner.toast).to_have_count(0)


def test_a_reload_keeps_the_edits_that_were_still_waiting(planner):
    planner.press("Client")
    planner.page.evaluate("() => { window.fetch = () => new Promise(() => {}); }")
    planner.page.mouse.click(*planner.pixel((10, 10)))
    planner.page.reload()
    planner.settle()
    assert len(planner.drawn("node")) == 1


def test_two_tabs_follow_each_other_and_never_overwrite_silently(ring, shared_server, open_tab):
    other = open_tab(shared_server)
    ring.enter("Hop limit H", 5)
    expect(other.field("Hop limit H")).to_have_value("5")

    other.page.evaluate(
        """() => {
            const real = fetch;
            const gate = new Promise((open) => (window.reconnect = open));
            window.fetch = (...given) => ((window.isCutOff = true), gate.then(() => real(...given)));
        }"""
    )
    other.page.wait_for_function("window.isCutOff")
    ring.enter("Hop limit H", 6)
    other.field("Hop limit H").fill("7")
    other.page.keyboard.press("Enter")
    other.page.evaluate("reconnect()")
    expect(other.toast).to_contain_text("Another tab changed this")
    expect(other.field("Hop limit H")).to_have_value("6")


def test_storage_trouble_is_announced_and_the_work_stays(own_server, open_tab):
    own_server.stop()
    for path in (own_server.data_dir / "networks").glob("*.json"):
        path.write_text("{ cut off")
    own_server.start()
    planner = open_tab(own_server)
    notices = planner.page.locator("#notices")
    expect(notices).to_contain_text("damaged")
    notices.get_by_role("button", name="Dismiss").first.click()
    planner.press("New")

    folder, aside = own_server.data_dir / "networks", own_server.data_dir / "aside"
    folder.rename(aside)
    folder.touch()  # Nothing can be written below a file, whoever runs the test.
    planner.place("Client", (10, 10))
    expect(notices).to_contain_text("Not saved")
    assert len(planner.saved_network()["nodes"]) == 1
    folder.unlink()
    aside.rename(folder)
    expect(planner.page.get_by_text("Saved", exact=True)).to_be_visible()


def test_users_text_stays_text(planner, tmp_path):
    nodes = [
        {"id": name, "kind": "facility", "state": "open", "x": 10 * number, "y": number % 3 * 15}
        for number, name in enumerate(AWKWARD_NAMES)
    ]
    nodes.append({"id": "<b>hub</b>", "kind": "root", "x": 35, "y": -20})
    path = tmp_path / "names.json"
    title = "../<script>alert(1)</script> 東京"
    path.write_text(json.dumps({"format": "hopplan-network", "version": 1, "name": title, "nodes": nodes}))
    planner.open_files(path)
    planner.solve()

    expect(planner.button("Networks")).to_have_text(title)
    assert len(planner.drawn("node")) == len(nodes)
    planner.open_tab("Tables")
    for name in AWKWARD_NAMES:
        planner.click(name)
        expect(planner.page.locator("#node-table .ag-row-selected [col-id=name]")).to_have_text(name)
        expect(planner.page.get_by_role("list", name="Paths")).to_contain_text(f"→ {name} (")
    planner.drag("__proto__", (60, 40))
    assert planner.scene("scene.nodes.get('__proto__').y") == 40
    planner.press("Undo")
    for tab in ("Failures", "Runs"):
        planner.open_tab(tab)
        assert planner.page.locator("#planner :is(script, b, img[src=x])").count() == 0
    assert planner.download("Export", "SVG")[0] == "script-alert(1)-script-東京.svg"


def test_every_control_has_a_name_in_both_themes(ring):
    ring.click("far")
    ring.open_tab("Runs")
    for theme in ("dark", "light"):
        ring.press("Settings", "Light or dark", "Settings")
        assert ring.scene("scene.theme.name") == theme
        unnamed = ring.page.evaluate(
            """[...document.querySelectorAll("#planner :is(button, input, select)")]
                .filter((control) => !control.ariaLabel && !control.textContent.trim())
                .map((control) => control.outerHTML)"""
        )
        assert unnamed == []
        ring.keys("Escape")


def test_menus_work_by_keyboard(ring):
    ring.button("Export").focus()
    with ring.page.expect_download() as download:
        ring.keys("Enter", "ArrowDown", "ArrowDown", "Enter")
    assert download.value.suggested_filename.endswith(".svg")
    expect(ring.button("Export")).to_be_focused()


def test_no_menu_hides_its_items(ring):
    for name in ("Networks", "Samples", "Export", "Settings"):
        ring.press(name)
        assert ring.page.locator(".menu-panel").evaluate("(panel) => panel.scrollWidth <= panel.clientWidth"), name
        expect(ring.page.locator(".menu-panel")).to_be_in_viewport(ratio=1)
        ring.keys("Escape")
