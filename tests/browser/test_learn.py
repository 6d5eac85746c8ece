from playwright.sync_api import expect


def film(tab):
    return tab.page.frame_locator("iframe")


def test_a_link_restores_the_lesson_and_its_step(new_tab):
    tab = new_tab("learn?lesson=Diffusion&spread_epsilon=0")
    film(tab).get_by_role("slider").fill("3")
    expect(film(tab).locator("figcaption").nth(1)).to_have_text("Error: 0.0%")
    again = new_tab("learn?" + tab.page.evaluate("location.search")[1:])
    expect(film(again).locator("output")).to_have_text("Step 3 of 8")
    assert film(again).locator("body").inner_text() == film(tab).locator("body").inner_text()


def test_a_teacher_goes_through_the_lessons(new_tab):
    tab = new_tab("learn?lesson=Hiding&hide_epsilon=1")
    expect(film(tab).locator("#caption")).to_contain_text("1,428 graphs fit, in 10 shapes")
    tab.click("Roles")
    film(tab).get_by_role("button", name="Play").click()
    expect(film(tab).locator("#caption")).to_contain_text("Split where")
    tab.click("Building")
    tab.click("Per-node counts")
    tab.page.locator("textarea").fill("1 2; 1 2; 3 0; 1 0; 0 0")
    tab.click("Build")
    assert "Gale–Ryser" in tab.text
    assert "Gale–Ryser" in new_tab("learn" + tab.page.evaluate("location.search")).text
    for _ in range(2):
        tab.click("Next")
    film(tab).get_by_role("slider").fill("12")
    expect(film(tab).locator("figure")).to_contain_text(["Original", "Synthetic"])
    assert "lesson=Outbreak" in tab.page.url
    tab.click("Back")
    assert "lesson=Diffusion" in tab.page.url
    tab.click("Eigenvalues")
    assert "has too, exactly: 7 of 7" in tab.text
    tab.click("Limits")
    tab.click("Also keep triangles")
    expect(film(tab).locator("figcaption").last).to_contain_text("10 graphs fit")


def test_the_last_lesson_leads_out_of_full_screen(new_tab):
    tab = new_tab("learn?lesson=Subtraction")
    expect(film(tab).locator("#caption")).to_contain_text("78 − 74 = 4")
    tab.click("Full screen")
    tab.click("Blur the numbers")
    expect(film(tab).locator("#caption")).to_contain_text("In truth, whoever left had 4 friends")
    tab.click("Next")
    tab.click("Try your own network")
    assert tab.page.evaluate("document.fullscreenElement") is None
    expect(tab.page.locator(".st-key-menu")).to_be_visible()
