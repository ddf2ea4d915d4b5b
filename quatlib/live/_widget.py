"""A figure in Jupyter: the renderer as an anywidget, linked in the browser to ipywidgets."""

import math
from collections.abc import Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from quatlib.live import _markup, assets
from quatlib.live._text import as_html


class _Drawing(anywidget.AnyWidget):
    _esm = assets._widget_module()
    _css = assets.stylesheet()
    spec = traitlets.Dict().tag(sync=True)
    markup = traitlets.Unicode().tag(sync=True)


def widget(spec: Mapping[str, Any]) -> ipywidgets.VBox:
    """Return the drawing above its sliders. Dragging one needs no trip to the kernel."""
    controls = spec["controls"]
    settings = {
        f"setting{n}": traitlets.Float(control["value"]).tag(sync=True)
        for n, control in enumerate(controls)
    }
    drawing = type("Drawing", (_Drawing,), settings)(spec=spec, markup=_markup.for_widget(spec))
    inputs = [_input(control) for control in controls]
    for setting, control, source in zip(settings, controls, inputs, strict=True):
        ipywidgets.jslink((source, "index" if control["options"] else "value"), (drawing, setting))
    return ipywidgets.VBox([drawing, *inputs], layout={"max_width": "48rem"})


def _input(control: Mapping[str, Any]) -> ipywidgets.Widget:
    unit = f" ({control['unit']})" if control["unit"] else ""
    common = {
        "description": as_html(control["label"] + unit),
        "description_allow_html": True,
        "style": {"description_width": "19em"},
        "layout": {"width": "auto"},
    }
    if control["options"]:
        common["style"] = {"description_width": "19em", "button_width": "auto"}
        options = [(option, n) for n, option in enumerate(control["options"])]
        return ipywidgets.ToggleButtons(options=options, value=int(control["value"]), **common)
    common |= {"value": control["value"], "step": control["step"]}
    if control["log"]:
        low, high = math.log10(control["low"]), math.log10(control["high"])
        return ipywidgets.FloatLogSlider(min=low, max=high, **common)
    return ipywidgets.FloatSlider(
        min=control["low"], max=control["high"], readout_format=f".{control['digits']}f", **common
    )
