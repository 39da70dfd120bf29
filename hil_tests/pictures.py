"""Draws the manual's circuits, takes its pictures of the panel, and films the README's animation: `make pictures`."""

import io
import itertools
import time

from PIL import Image

from controller.station.files import shipped
from hil_tests.browsing import chromium, open_panel, tablet
from hil_tests.circuits import pictures as circuits
from hil_tests.support import ROOT, Running

PICTURES = ROOT / "docs/pictures"
FILMED = "wantijbrug"
SCREEN, FILM = {"width": 1280, "height": 720}, (880, 495)
FRAME_SECONDS, LONGEST_SECONDS = 0.2, 60
SPEED = 1.5  # of the film, against the railway


def photograph(browser, path):
    """The post of a station, soon after the first train has come."""
    with Running(path.stem) as run, tablet(browser) as page:
        open_panel(page, run.url).wait_for_selector(".vehicle", timeout=LONGEST_SECONDS * 1000)
        time.sleep(4)
        page.screenshot(path=path)


def film(browser, path):
    """The big screen, from the autopilot's first move until its train has left."""
    frames, has_come = [], False
    with Running(path.stem) as run, tablet(browser, viewport=SCREEN) as page:
        page.emulate_media(reduced_motion="no-preference")
        open_panel(page, f"{run.url}/?view=line")
        times = [time.monotonic()]
        while (is_there := page.locator(".vehicle").count()) or not has_come:
            assert times[-1] - times[0] < LONGEST_SECONDS, "no train came through"
            has_come = has_come or is_there
            frames.append(page.screenshot())
            time.sleep(max(times[-1] + FRAME_SECONDS - time.monotonic(), 0))
            times.append(time.monotonic())
    images = [Image.open(io.BytesIO(each)).convert("RGB").resize(FILM, Image.LANCZOS) for each in frames]
    # With one palette for all frames, each holds only what has changed.
    sample = Image.new("RGB", (FILM[0], FILM[1] * 8))
    for row in range(8):
        sample.paste(images[row * len(images) // 8], (0, row * FILM[1]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *others = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in images)
    durations = [round((later - earlier) * 1000 / SPEED) for earlier, later in itertools.pairwise(times)]
    first.save(path, save_all=True, append_images=others, duration=durations, loop=0, optimize=True)


if __name__ == "__main__":
    circuits.write()
    with chromium() as started:
        film(started, PICTURES / f"{FILMED}.gif")
        for picture in PICTURES.glob("*.png"):
            if picture.stem in shipped():
                photograph(started, picture)
