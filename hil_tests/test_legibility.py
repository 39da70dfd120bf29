"""Any plan can be read in a real browser: nothing overlaps, nothing is too small, and the line zooms and pans."""

import pytest
from playwright.sync_api import expect

from controller.station.files import shipped
from hil_tests.browsing import PHONE, TABLET, open_panel, tablet
from hil_tests.plans import PLANS
from hil_tests.support import Running

# This script measures what the browser has rendered, and shares no code with the panel. The box of a line of text is
# higher than its letters, so a sixth is taken off above and below. A train's name is left out, since it moves with the
# train, over whatever is there.
FLAWS = """(phone) => {
  const flaws = [];
  const all = (selector) => [...document.querySelectorAll(selector)].filter((node) => node.checkVisibility());
  const meet = (a, b) => a.left < b.right - 0.5 && b.left < a.right - 0.5 && a.top < b.bottom - 0.5
    && b.top < a.bottom - 0.5;
  const texts = all("body *:not(.train-name)").flatMap((node) => [...node.childNodes]
    .filter((child) => child.nodeType === Node.TEXT_NODE && child.data.trim())
    .map((child) => {
      const range = new Range();
      range.selectNode(child);
      const { left, right, top, bottom } = range.getBoundingClientRect();
      const lead = range.getClientRects()[0].height / 6;
      return { node, name: child.data, box: { left, right, top: top + lead, bottom: bottom - lead } };
    }));
  const boxed = (node) => ({ node, name: node.dataset.id ?? node.textContent, box: node.getBoundingClientRect() });
  const buttons = all("button, a, summary").map(boxed);

  for (const { node, name } of texts) {
    const matrix = node.getScreenCTM?.();
    const scale = matrix ? Math.min(Math.hypot(matrix.a, matrix.b), Math.hypot(matrix.c, matrix.d)) : 1;
    if (parseFloat(getComputedStyle(node).fontSize) * scale < 10) flaws.push(`small text: ${name}`);
  }
  for (const { name, box } of buttons) {
    if (Math.min(box.width, box.height) < 43.99) flaws.push(`small button: ${name}`);
  }

  // On a phone the header and the strip float over the page, and the line goes on behind its frame.
  const layer = (node) => (phone ? node.closest("header, #strip, #line") : null);
  const things = [...texts, ...buttons, ...all(".plate").map(boxed)];
  for (const [index, a] of things.entries()) {
    for (const b of things.slice(0, index).filter(({ box }) => meet(a.box, box))) {
      const apart = !a.node.contains(b.node) && !b.node.contains(a.node) && layer(a.node) === layer(b.node);
      if (apart) flaws.push(`overlap: ${b.name} and ${a.name}`);
    }
  }

  const labels = texts.filter(({ node }) => node.closest("#line"));
  for (const rail of all("#line .rail")) {
    const [box, toScreen] = [rail.getBoundingClientRect(), rail.getScreenCTM()];
    const near = labels.filter((label) => label.box.bottom > box.top && label.box.top < box.bottom);
    if (!near.length) continue;
    const [a, b] = [0, rail.getTotalLength()].map((far) => rail.getPointAtLength(far).matrixTransform(toScreen));
    const length = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / 2);
    const dots = Array.from({ length }, (_, n) => [a.x + (b.x - a.x) * n / length, a.y + (b.y - a.y) * n / length]);
    for (const { name, box } of near) {
      const covered = ([x, y]) => x > box.left && x < box.right && y > box.top && y < box.bottom;
      if (dots.some(covered)) flaws.push(`on the rails: ${name}`);
    }
  }

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) flaws.push("too wide: the page");
  if (phone) return flaws;
  for (const node of all("html, #line, #tabs, #post, .tableau")) {
    const more = Math.max(node.scrollHeight - node.clientHeight, node.scrollWidth - node.clientWidth);
    if (more > 1) flaws.push(`scrolls: ${node.id || node.className || "the page"}`);
  }
  // Only the name of a section may give way.
  for (const node of document.querySelectorAll("#line text:not(.section-name)")) {
    if (!node.checkVisibility()) flaws.push(`left out: ${node.textContent}`);
  }
  return flaws;
}"""
# A tap on a tab draws the whole page anew before it returns, so there is nothing to wait for.
FLAWS_BY_POST = f"""(phone) => [...document.querySelectorAll("[data-post]")].flatMap(({{ dataset: {{ post }} }}) => {{
  document.querySelector(`[data-post="${{CSS.escape(post)}}"]`).click();
  return ({FLAWS})(phone).map((flaw) => `${{post}}: ${{flaw}}`);
}})"""
# This script spoils the page with one flaw of each kind.
PLANT = """() => {
  const [first, second] = document.querySelectorAll("#line .signal-name");
  for (const axis of "xy") second.setAttribute(axis, first.getAttribute(axis));
  const shrunk = document.querySelector("#line .point-name");
  shrunk.style.cssText = "transform-box: fill-box; scale: 0.7";
  document.querySelector("#line .water-name").classList.add("omitted");
  document.querySelector("#post .caption").style.fontSize = "9px";
  document.querySelector("#language").style.marginLeft = "-20px";
  document.querySelector("#coach").style.minHeight = "30px";
  const { x, y } = document.querySelector("#line .rail").getPointAtLength(20);
  for (const [axis, value] of Object.entries({ x, y: y + 4 })) {
    document.querySelector("#line .section-name").setAttribute(axis, value);
  }
  document.body.style.height = "900px";
}"""
# The page is laid out as ever, but the browser is spared the painting.
UNPAINTED = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("body { opacity: 0 }");
  document.adoptedStyleSheets = [sheet];
}"""
# A pinch takes two fingers, which only the browser's own protocol has.
PINCH = [("touchStart", 40), ("touchMove", 60), ("touchMove", 80)]


@pytest.fixture(scope="module")
def shared_page(browser):
    with tablet(browser) as page:
        page.add_init_script(UNPAINTED)
        yield page


@pytest.fixture
def page(shared_page):
    shared_page.set_viewport_size(TABLET)
    return shared_page


@pytest.fixture(scope="module")
def wantijbrug():
    with Running("wantijbrug", "--manual") as run:
        yield run.url


def test_there_are_plans_to_try():
    assert {"staging-oval", "club-junction-nx"} <= PLANS.keys()


@pytest.mark.parametrize("station", [*shipped(), *PLANS.values()], ids=[*shipped(), *PLANS])
def test_every_post_is_legible(station, page):
    with Running(station, "--manual") as run:
        open_panel(page, run.url)
        assert page.evaluate(FLAWS_BY_POST, False) == []
        if station in shipped():
            page.set_viewport_size(PHONE)
            assert page.evaluate(FLAWS_BY_POST, True) == []


def test_planted_flaws_are_found(page, wantijbrug):
    """The flaws are planted and sought in one go, before the panel can draw itself anew."""
    found = open_panel(page, wantijbrug).evaluate(f"() => (({PLANT})(), ({FLAWS})(false))")
    assert set(found) >= {
        "overlap: A and Av",
        "overlap: Bells on and Nederlands",
        "small text: A",
        "small text: from Sdt",
        "small button: Coach",
        "on the rails: west",
        "left out: Wantij",
        "scrolls: the page",
    }


def test_the_line_zooms_and_pans_and_its_lettering_stays_as_it_is(page, wantijbrug):
    def box(selector):
        return page.locator(selector).first.bounding_box()

    def has_zoom(zoom):
        """The track is 1180 px wide, and has 100 px of margin."""
        expect(page.locator("#line")).to_have_js_property("scrollWidth", round(1180 * zoom + 100))

    open_panel(page, wantijbrug)
    lettering = box(".point-name")["width"]
    page.get_by_role("button", name="Zoom in").click()
    has_zoom(1.5)
    assert box(".point-name")["width"] == pytest.approx(lettering, abs=0.5)

    before = box(".point .pivot")["x"]
    page.mouse.move(600, 100)
    page.mouse.down()
    page.mouse.move(700, 100)
    page.mouse.up()
    assert box(".point .pivot")["x"] == pytest.approx(before + 100, abs=1)
    page.keyboard.press("ArrowRight")
    assert box(".point .pivot")["x"] == pytest.approx(before + 20, abs=1)

    pivot = box(".point .pivot")
    page.mouse.move(pivot["x"] + pivot["width"] / 2, pivot["y"])
    page.mouse.wheel(0, -120)
    has_zoom(2.25)
    assert box(".point .pivot")["x"] == pytest.approx(pivot["x"], abs=3)
    page.keyboard.press("-")
    page.get_by_role("link", name="De Staart").click()
    has_zoom(1.5)
    page.get_by_role("button", name="Zoom right out").click()
    has_zoom(1)

    screen = page.context.new_cdp_session(page)
    for kind, spread in PINCH:
        fingers = [{"id": side + 1, "x": 640 + side * spread, "y": 100} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    has_zoom(2)

    page.get_by_role("button", name="Zoom right out").click()
    page.set_viewport_size({"width": 1000, "height": 800})
    expect(page.locator("#line > svg")).to_have_attribute("width", "1000")
