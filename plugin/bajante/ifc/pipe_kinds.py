"""Which elements are pipes, when their class does not say."""

import re
from functools import cached_property

from bajante.elements import Trade, length_of
from bajante.ifc.bodies import Bodies
from bajante.ifc.courses import Course
from bajante.ifc.index import Item
from bajante.ifc.reading import Reading
from bajante.project.settings import Project
from bajante.recognition.pipes import pipe_senses
from bajante.recognition.sizes import size_in
from bajante.recognition.vocabulary import Vocabulary

_NUMBERS = re.compile(r"[0-9]+")
_GENERIC_CLASSES = frozenset(
    {"IfcFlowSegment", "IfcBuildingElementProxy", "IfcDistributionElement", "IfcDistributionFlowElement"}
)
_PLUMBING = (Trade.DRAINAGE, Trade.SUPPLY)
_SHORTEST_DIAMETERS = 2.5
_PLAINLY_LONG_DIAMETERS = 10
"""No fitting, trap or tank is this slender."""


class PipeKinds:
    def __init__(self, reading: Reading, project: Project, bodies: Bodies) -> None:
        self._reading = reading
        self._index = reading.index
        self._project = project
        self._bodies = bodies

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self._project.vocabulary)

    def is_pipe(self, item: Item) -> bool:
        """A run that only gathers its lengths is none: they are."""
        if not self._is_pipework(item):
            return False
        parts = self._index.parts(item)
        return not any(map(self._is_pipework, parts)) or "body" in self._reading.shapes.representations(item)

    def _is_pipework(self, item: Item) -> bool:
        if item.ifc_class not in _GENERIC_CLASSES:
            return "IfcPipeSegment" in item.classes
        of_type = self._index.type_of(item)
        if of_type and "IfcDistributionFlowElementType" in of_type.classes:
            return of_type.ifc_class == "IfcPipeSegmentType"
        texts = (item.name, item.object_type, of_type.name if of_type else "")
        senses = frozenset().union(*(pipe_senses(_NUMBERS.sub("", text)) for text in texts))
        is_plumbing = self._reading.connections.service(item).trade in _PLUMBING
        if item.ifc_class == "IfcFlowSegment":
            return is_plumbing or self._is_segment_of_pipe(item, senses)
        if senses & {"conduit", "about_a_pipe"}:
            return False
        is_named = bool(senses & {"pipe", "gutter"})
        if not is_named and not is_plumbing and not self._continues_pipework(item):
            is_plumbing = self._reading.services.of_names(item, of_type)[0].trade in _PLUMBING
            if not is_plumbing or not ("tube" in senses or size_in(item.name)):
                return False
        return self._is_shaped_like_a_pipe(item, is_named)

    def _continues_pipework(self, item: Item) -> bool:
        connections = self._reading.connections
        return len(connections.stated_ports(item)) == 2 and connections.is_piped(item)

    def _course(self, item: Item) -> Course | None:
        frame, body = self._index.frame(item), self._reading.shapes.representations(item).get("body")
        return None if frame is None or body is None else self._bodies.course(body, frame)

    def _is_segment_of_pipe(self, item: Item, senses: frozenset[str]) -> bool:
        """Only what is plainly a duct or a tray is passed over."""
        if "conduit" in senses:
            return False
        if senses & {"pipe", "gutter"}:
            return True
        course = self._course(item)
        return course is None or course.depth_m is None

    def _is_shaped_like_a_pipe(self, item: Item, is_named: bool) -> bool:
        course = self._course(item)
        if course is None or (course.depth_m is not None and not is_named):
            return False
        diameters = length_of(course.path) / course.outer_m
        if diameters > _PLAINLY_LONG_DIAMETERS:
            return True
        return self._vocabulary.meaning(item.name) is None and (is_named or diameters > _SHORTEST_DIAMETERS)
