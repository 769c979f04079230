"""Draw summary.png from the synthetic sample chain, with a small palette to keep the file small."""

import io
from pathlib import Path

from PIL import Image

import volsmile as vs

HERE = Path(__file__).resolve().parent

surface = vs.read_chain(HERE.parents[1] / "examples" / "data" / "sample_chain.csv").fit()
picture = io.BytesIO()
surface.plot_summary().savefig(picture, dpi=100)
reduced = Image.open(picture).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE)
reduced.save(HERE / "summary.png", optimize=True)
