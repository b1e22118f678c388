"""Times JUCE's effects through pedalboard.

Standard input gives the frame count on a line, both channels as 32-bit floats, and then on each
line an effect's name, a block's frames and the path of any impulse response.
Each answer is nanoseconds a frame, less an empty board's.
"""

import sys
import time
from typing import Any

import numpy as np
import pedalboard as pb  # type: ignore[import-not-found,import-untyped,unused-ignore]

RATE = 48_000


def boards() -> dict[str, Any]:
    effects: Any = pb
    peaks = [effects.PeakFilter(hz, gain, 1) for hz, gain in [(400, -3), (800, 3), (1600, -3)]]
    chains = {
        "empty": [],
        "chorus": [effects.Chorus(rate_hz=0.8, depth=0.12, centre_delay_ms=8)],
        "eq": [effects.LowShelfFilter(200, 4), *peaks, effects.HighShelfFilter(3200, 4)],
        "delay": [effects.Delay(delay_seconds=0.35, feedback=0.35, mix=0.35)],
        "compressor": [effects.Compressor(threshold_db=-18, ratio=4, attack_ms=10, release_ms=120)],
    }
    return {name: effects.Pedalboard(chain) for name, chain in chains.items()}


def main() -> None:
    frames = int(sys.stdin.buffer.readline())
    audio = np.frombuffer(sys.stdin.buffer.read(8 * frames), np.float32).reshape(2, frames)
    known = boards()

    def cost(name: str, block: int) -> float:
        start = time.thread_time_ns()
        known[name](audio, RATE, buffer_size=block, reset=False)
        return (time.thread_time_ns() - start) / frames

    for line in sys.stdin.buffer:
        name, block, path = line.decode().strip().split(" ", 2)
        if name not in known:
            effects: Any = pb
            known[name] = effects.Pedalboard([effects.Convolution(path)])
        print(cost(name, int(block)) - cost("empty", int(block)), flush=True)


if __name__ == "__main__":
    main()
