"""Live figures: defined once in SymPy, drawn on the website, in Jupyter and on paper.

Start from :class:`Scene`. The other classes are what its methods return.
"""

from quatlib.live._panels import Panel
from quatlib.live._paths import Path
from quatlib.live._scene import Scene
from quatlib.live._style import COLORS, plot_style

__all__ = ["COLORS", "Panel", "Path", "Scene", "plot_style"]
