"""The audit drawn on the user's drawing, on layers of our own."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from bajante.audit import Audit
from bajante.dxf import captions
from bajante.dxf.blocks import Blocks
from bajante.dxf.canvas import Canvas, Layer, erase_earlier
from bajante.dxf.opening import FAULTS, Dxf, cause_of
from bajante.dxf.paths import point_at
from bajante.dxf.shapes import XY, Bounds, bounds_of, extent, plan_distance
from bajante.dxf.sources import DrawingSource, PlanUse
from bajante.dxf.spacing import Patch, Spacing, line_patch
from bajante.dxf.stretches import Stretch, on_plan, stretches_of
from bajante.dxf.tables import LAYER_OF_STATUS, Panel, layer_of
from bajante.elements import Source, length_of
from bajante.errors import InputError
from bajante.files import replacing
from bajante.wording import Language, finding_text
from bajante_engine.network import Point
from bajante_engine.results import Finding, Severity, Status

_LETTER_ON_PAPER_M = 0.002
_SMALLEST_LETTER_M = 0.04
_USUAL_SCALES = (50, 100, 200, 500, 1000)
_SHEET_M = 0.75
"""What fits across an A1 sheet."""
_MOST_FAULTS = 60
_MOST_LABELS_IN_ONE_PLACE = 3
_ARROW_SPACING = 60
"""In letter heights."""

Plans = Mapping[str, tuple[int, PlanUse]]


def write_annotations(dxf: Dxf, source: Source, audit: Audit, language: Language) -> None:
    """In memory. Whatever an earlier run wrote is replaced."""
    read = next(
        s
        for s in audit.model.sources
        if isinstance(s, DrawingSource) and (s.name, s.sha256) == (source.name, source.sha256)
    )
    erase_earlier(dxf.drawing)
    plans = {id: (number, plan) for number, plan in enumerate(read.plans) for id in plan.elements}
    stretches = stretches_of(audit, plans)
    bounds = _drawn_bounds(dxf, read, stretches)
    canvas = Canvas(dxf.drawing, read.unit_m, _letter_m(read, stretches, extent(bounds), audit.project.dxf.scale))
    spacing = _spacing(canvas.letter_m, read, stretches)

    findings = _findings(audit, plans, language)
    numbered = {f"F{number}": entry for number, entry in enumerate(findings[:_MOST_FAULTS], 1)}
    for stretch in stretches:
        _mark_pipe(canvas, stretch)
    # The short ones have the fewest places to choose from.
    for words, stretch in sorted(
        _labels(stretches, language),
        key=lambda pair: (pair[1].result.status is not Status.UNDERSIZED, pair[1].length_m),
    ):
        canvas.height_m = stretch.height_m
        _write_label(canvas, spacing, words, stretch.legs, stretch.at, LAYER_OF_STATUS[stretch.result.status])
    canvas.height_m = 0.0
    for mark, (finding, places) in numbered.items():
        for at in places:
            canvas.circle(at, 1.2 * canvas.letter_m, layer_of(finding))
            _write_label(canvas, spacing, mark, (), at, layer_of(finding))

    panel = Panel(canvas, (max(bounds[2], spacing.right) + 10 * canvas.letter_m, bounds[3]), language)
    panel.summary(audit)
    panel.legend()
    panel.faults([(mark, finding) for mark, (finding, _) in numbered.items()], len(findings) - len(numbered))
    panel.schedule(stretches, bounds[3] - bounds[1])


def save_dxf(dxf: Dxf, path: Path) -> None:
    """In the drawing's own version, and as binary if it came so."""
    drawing = dxf.drawing
    if drawing.dxfversion == "AC1009":
        # Handles are the pipes' ids, and R12 writes them only when asked.
        drawing.header["$HANDLING"] = 1
    with replacing(path) as draft:
        try:
            drawing.saveas(draft, fmt="bin" if dxf.is_binary else "asc")
        except FAULTS as error:
            raise InputError("dxf.cannot_save", path=str(path), cause=cause_of(error)) from error


def _labels(stretches: Sequence[Stretch], language: Language) -> Iterator[tuple[str, Stretch]]:
    """In 3D, many storeys' pipes that lie one over another and read the same share a label."""
    alike: dict[tuple[str, object], list[int]] = {}
    for number, stretch in enumerate(stretches, 1):
        place = tuple(round(value, 2) for point in _points([stretch]) for value in point)
        likeness = place, stretch.span.system, stretch.result.status
        alike.setdefault((captions.label(stretch, language), likeness), []).append(number)
    for (words, _), numbers in alike.items():
        for own in [numbers] if len(numbers) > _MOST_LABELS_IN_ONE_PLACE else ([number] for number in numbers):
            yield f"{captions.numbers_text(own)}: {words}", stretches[own[0] - 1]


def _points(stretches: Sequence[Stretch]) -> Iterator[XY]:
    return (point for stretch in stretches for leg in stretch.legs or [(stretch.at, stretch.at)] for point in leg)


def _letter_m(read: DrawingSource, stretches: Sequence[Stretch], sheet_m: float, scale: float | None) -> float:
    """As the project file's scale asks, else as the drawing's own labels, else to suit its largest plan on A1."""
    if scale:
        return _LETTER_ON_PAPER_M * scale
    by_plan: dict[int, list[Stretch]] = {}
    for stretch in stretches:
        by_plan.setdefault(stretch.plan, []).append(stretch)
    largest_m = max((extent(bounds_of(_points(own))) for own in by_plan.values()), default=sheet_m)
    usual_m = _LETTER_ON_PAPER_M * next((s for s in _USUAL_SCALES if largest_m <= s * _SHEET_M), largest_m / _SHEET_M)
    return min(max(read.label_height_m or usual_m, usual_m / 10, _SMALLEST_LETTER_M), 3 * usual_m)


def _drawn_bounds(dxf: Dxf, read: DrawingSource, stretches: Sequence[Stretch]) -> Bounds:
    """Of the whole drawing, unless something strays so far that the tables would be lost beside it."""
    plumbing = list(_points(stretches))
    points = [*plumbing, *(corner for text in read.texts for corner in text.corners)]
    figure = Blocks(dxf).sheet_figure()
    points += [(corner[0] * read.unit_m, corner[1] * read.unit_m) for corner in (figure.low, figure.high) if corner]
    bounds = bounds_of(points or [(0.0, 0.0)])
    if plumbing and extent(bounds) > 20 * extent(bounds_of(plumbing)) + 200:
        x0, y0, x1, y1 = bounds_of(plumbing)
        return x0, y0, x1 + 0.5 * (x1 - x0) + 5, y1
    return bounds


def _spacing(letter_m: float, read: DrawingSource, stretches: Sequence[Stretch]) -> Spacing:
    spacing = Spacing(letter_m)
    # A watermark across the sheet cannot be kept clear of.
    for text in (text for text in read.texts if 0 < text.half_height < 30 * letter_m):
        spacing.texts.add(Patch(text.centre, text.direction, abs(text.half_width), text.half_height))
    for boxes, patches in ((read.lettering, spacing.texts), (read.symbols, spacing.lines)):
        for x0, y0, x1, y1 in boxes:
            patches.add(Patch(((x0 + x1) / 2, (y0 + y1) / 2), (1.0, 0.0), (x1 - x0) / 2, (y1 - y0) / 2))
    for stretch in stretches:
        for leg in stretch.legs:
            spacing.lines.add(line_patch(*leg, 0.2 * letter_m))
    return spacing


def _mark_pipe(canvas: Canvas, stretch: Stretch) -> None:
    canvas.height_m = stretch.height_m
    is_fault = stretch.result.status is Status.UNDERSIZED
    if is_fault and not stretch.legs:
        canvas.circle(stretch.at, 1.5 * canvas.letter_m, Layer.FAULTS)
    longest = max(stretch.legs, key=lambda leg: plan_distance(*leg), default=None)
    for leg in stretch.legs:
        if is_fault:
            canvas.band(*leg, Layer.FAULTS)
        letters = plan_distance(*leg) / canvas.letter_m
        count = round(letters / _ARROW_SPACING) or int(leg is longest and letters > 3)
        (x, y), direction, half_m, _ = line_patch(*leg)
        for number in range(count if stretch.has_direction else 0):
            along_m = half_m * ((2 * number + 1.2) / count - 1)
            canvas.arrow((x + direction[0] * along_m, y + direction[1] * along_m), direction)


def _write_label(
    canvas: Canvas, spacing: Spacing, words: str, legs: Sequence[tuple[XY, XY]], at: XY, layer: Layer
) -> None:
    patch, leader = spacing.place(words, legs, at)
    if leader is None:
        canvas.text(words, patch.centre, layer, direction=patch.direction, align="CENTER")
        return
    tip, (x, y) = leader
    side = 1 if patch.centre[0] > x else -1
    canvas.line(tip, (x, y), layer)
    canvas.text(words, (x + side * 0.25 * canvas.letter_m, y), layer, align="LEFT" if side > 0 else "RIGHT")


def _findings(audit: Audit, plans: Plans, language: Language) -> list[tuple[Finding, list[XY]]]:
    """The breaches and warnings on this drawing or on none. Those that read the same are one, with several places."""
    positions = {device.id: device.position for device in audit.model.devices}
    positions |= {fixture.id: fixture.position for fixture in audit.model.fixtures}
    found: dict[str, tuple[Finding, dict[XY, None]]] = {}
    for finding in audit.findings:
        own = next((id for id in finding.elements if id in plans), None)
        is_elsewhere = own is None and any(id in audit.names for id in finding.elements)
        if finding.severity is Severity.NOTE or finding.waiver or is_elsewhere:
            continue
        _, places = found.setdefault(finding_text(finding, language), (finding, {}))
        if own is not None:
            plan, point = plans[own][1], finding.location or positions.get(own) or _middle_of(audit, own)
            if at := plan.symbols.get(own) or (point and on_plan(point, plan)):
                places[round(at[0], 3), round(at[1], 3)] = None
    return [(finding, list(places)) for finding, places in found.values()]


def _middle_of(audit: Audit, id: str) -> Point | None:
    path = audit.pipe_by_id[id].element.path if id in audit.pipe_by_id else ()
    return point_at(path, length_of(path) / 2) if path else None
