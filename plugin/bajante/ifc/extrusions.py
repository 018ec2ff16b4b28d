"""Bodies that are one extrusion and nothing else, as most pipes' are, fetched for many elements at once."""

from typing import NamedTuple

import numpy as np

from bajante.ifc.batches import Batch, distinct, in_rows, texts
from bajante.ifc.entities import Entity
from bajante.ifc.frames import IDENTITY, Frame
from bajante.ifc.placements import Placements
from bajante_engine.network import Point


class Extrusion(NamedTuple):
    """The attributes of an IfcExtrudedAreaSolid, unchecked."""

    profile: Entity
    position: Frame
    direction: Point
    depth: float


def lone_extrusions(elements: Batch, placements: Placements) -> dict[int, Extrusion]:
    """By the keys of the elements that have such a body."""
    element_rows, drawn = elements.follow(6).members(2)
    named = np.flatnonzero([identifier.lower() == "body" for identifier in texts(drawn, 1)])
    element_rows, firsts = np.unique(element_rows[named], return_index=True)
    bodies = drawn.take(named[firsts])
    body_rows, solids = bodies.members(3)
    are_lone = (np.bincount(body_rows, minlength=len(bodies)) == 1) & (
        np.array(texts(bodies, 2), object) == "SweptSolid"
    )
    kept = solids.rows_of("IfcExtrudedAreaSolid")
    kept = kept[are_lone[body_rows[kept]]]
    solids = solids.take(kept)
    profiles, profile_rows = distinct(solids.follow(0))
    return {
        key: Extrusion(profile, IDENTITY if is_unplaced else position, direction, depth)
        for key, profile, position, is_unplaced, direction, depth in zip(
            elements.keys()[element_rows[body_rows[kept]]].tolist(),
            in_rows(profiles.entities(), profile_rows),
            placements.locals(solids.follow(1)),
            solids.are_unset(1).tolist(),
            solids.follow(2).values(0),
            solids.values(3),
            strict=True,
        )
        if position or is_unplaced
    }
