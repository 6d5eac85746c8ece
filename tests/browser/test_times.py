"""Two files in one place, and a wrong unit put right."""

import re

from playwright.sync_api import expect


def test_a_staff_list_joins_its_log_and_a_wrong_unit_is_put_right(new_tab, tmp_path):
    rows = [f"p{n % 7},p{(n + 1 + n % 2) % 7},{n}" for n in range(60)]
    (tmp_path / "log.csv").write_text("\n".join(["from,to,time", *rows]), "utf-8")
    staff = [f"p{n},{'ab'[n % 2]}" for n in range(7)]
    (tmp_path / "staff.csv").write_text("\n".join(["id,team", *staff]), "utf-8")
    tab = new_tab("load")
    tab.upload(tmp_path / "log.csv")
    tab.upload(tmp_path / "staff.csv")
    expect(tab.page.get_by_text(re.compile("^7 nodes.*attributes.*team", re.S))).to_contain_text(
        "59 s."
    )
    tab.click("How the times are written")
    tab.select("Plain numbers count", "Minutes")
    expect(tab.page.get_by_text("59.0 minutes.")).to_be_visible()
