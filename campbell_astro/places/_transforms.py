"""The transformations that join the two frames to each other and to the ICRS."""

from itertools import product

import numpy as np
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    FunctionTransform,
    frame_transform_graph,
)

from ..systems import get_system
from ..time.scales import tt_of
from ..units import Floats
from ._sky import Equator, change_equator, from_apparent, to_apparent
from ._stars import Components, components_of, representation_of
from .frames import ApparentPlace, MeanPlace, needed


def equator_of(frame: BaseCoordinateFrame) -> Equator | None:
    """Return the equator of a mean place, or None for the ICRS."""
    if not isinstance(frame, MeanPlace):
        return None
    return Equator(tt_of(needed(frame, "equinox"), "equinox"), get_system(frame.system))


def _epoch(frame: BaseCoordinateFrame) -> Floats:
    return None if isinstance(frame, ICRS) else tt_of(needed(frame, "obstime"))


def convert(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame, epoch: Floats = None
) -> Components:
    """Refer a place to a frame. ``epoch`` is the TT of an ICRS place, if known."""
    places, source, target = components_of(coord), equator_of(coord), equator_of(frame)
    start, end = _epoch(coord), _epoch(frame)
    start = next(time for time in (start, epoch, end) if time is not None)
    end = start if end is None else end
    with np.errstate(invalid="ignore"):
        if isinstance(coord, ApparentPlace):
            system = get_system(coord.system)
            source = None if isinstance(frame, ICRS) else Equator(0.0, system)
            equinox = source.equinox if source else None
            stars = from_apparent(places.to_stars(), start, system, equinox)
            places = stars.to_components()
        if isinstance(frame, ApparentPlace):
            return to_apparent(places, start, source, end, get_system(frame.system))
        if source is None and target is None:
            return places
        stars = places.to_stars()
        if source is None:
            # In the ICRS the motion is free of any old constant, so move there.
            stars = change_equator(stars.moved(end - start), end, None, target)
        else:
            stars = change_equator(stars, start, source, target).moved(end - start)
        shape = np.broadcast_shapes(stars.direction.shape, (*np.shape(end), 3))
        direction = np.broadcast_to(stars.direction, shape)
        return stars._replace(direction=direction).to_components()


def _transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    return frame.realize_frame(representation_of(convert(coord, frame), coord))


# Only the ICRS leads to astropy's frames, so no route between them changes.
for _pair in product((ICRS, MeanPlace, ApparentPlace), repeat=2):
    if _pair != (ICRS, ICRS):
        frame_transform_graph.transform(FunctionTransform, *_pair)(_transform)
