"""The manual's pictures."""

from pathlib import Path

from screen import run

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"


def publish(screenshot: Path, name: str) -> None:
    """A palette makes the file a quarter of the size."""
    run("convert", screenshot, "-strip", "+dither", "-colors", 255, f"PNG8:{IMAGES / name}")
