"""Draws a scene as a flat contour plot, which needs no OpenGL."""

import io

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from PIL import Image

from slabfem.plots import style
from slabfem.plots.scene import Picture, Scene


def images(scene: Scene) -> list[Image.Image]:
    return [Image.open(io.BytesIO(_png(scene, picture))) for picture in scene.pictures]


def _png(scene: Scene, picture: Picture) -> bytes:
    """Seen along the structure's shortest direction."""
    depth = 2 - int(np.argmin(scene.extents[::-1]))
    plane = [axis for axis in range(3) if axis != depth]
    made, axes = style.figure(scene.title, size=(8, 5.5))
    colours = ScalarMappable(Normalize(*scene.limits), scene.colour_map)
    for surface in sorted(picture.surfaces, key=lambda one: one.values is not None):
        corners = surface.points[surface.faces]
        order = np.argsort(corners[:, :, depth].mean(axis=1))
        fill = surface.colour
        if surface.values is not None:
            by_face = (
                surface.values if surface.by_face else surface.values[surface.faces].mean(axis=1)
            )
            fill = colours.to_rgba(by_face[order])  # type: ignore[assignment]
        axes.add_collection(
            PolyCollection(list(corners[order][:, :, plane]), facecolors=fill, edgecolors="face")
        )
    colour = "black" if scene.field.signed else "white"
    axes.add_collection(
        LineCollection(list(picture.strokes[:, :, plane]), colors=colour, linewidths=0.8)
    )
    axes.scatter(
        *picture.markers[:, plane].T, c=colours.to_rgba(picture.marker_values), s=30, zorder=3
    )
    axes.autoscale()
    across, up = (f"{'xyz'[axis]} ({scene.length_unit})" for axis in plane)
    axes.set(aspect="equal", xlabel=across, ylabel=up)
    axes.set_title(style.literal(picture.caption), fontsize=9)
    made.colorbar(colours, ax=axes, label=scene.legend, location="bottom", shrink=0.6)
    return style.to_png(made)
