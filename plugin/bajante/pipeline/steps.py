"""Reading, tracing and sizing, put together into an audit.

The tracer is imported late, so that it can load while a file is being parsed.
"""

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

from bajante.audit import Audit
from bajante.elements import Model
from bajante.pipeline.documents import read_files
from bajante.pipeline.rows import fixture_rows, pipe_rows, place_loads
from bajante.pipeline.verdict import judge
from bajante.progress import Progress, unwatched
from bajante.project.settings import Project
from bajante_engine.memory import collector_paused
from bajante_engine.results import Assumption
from bajante_engine.sizing import size_network

if TYPE_CHECKING:
    from bajante.tracing.network import Tracing

_WEIGHTIEST_TOPICS = ("foul", "dxf", "trace", "building", "rain", "supply", "ifc", "size", "fixture")


@collector_paused()
def audit_files(
    paths: Iterable[str | PathLike[str]], project: Project | None = None, progress: Progress = unwatched
) -> Audit:
    """Audit one building from its .ifc, .ifczip or .dxf files."""
    project = project or Project()
    paths = [paths] if isinstance(paths, str | PathLike) else paths
    return audit_model(read_files(paths, project, progress)[1], project, progress)


@collector_paused()
def audit_model(model: Model, project: Project, progress: Progress = unwatched) -> Audit:
    from bajante.tracing.network import trace

    progress("tracing", 0.0)
    tracing = trace(model, project)
    progress("sizing", 0.0)
    return audit_tracing(model, tracing, project)


@collector_paused()
def audit_tracing(model: Model, tracing: "Tracing", project: Project) -> Audit:
    """The last step alone, for a network that was changed after tracing."""
    sizing = size_network(tracing.network, project)
    pipes = pipe_rows(tracing, sizing)
    findings = (*model.findings, *tracing.findings, *sizing.findings)
    verdict, findings, checks = judge(pipes, findings, (*tracing.checks, *sizing.checks), project.waivers)
    room_loads, storey_loads = place_loads(model, tracing.network, project)
    return Audit(
        verdict=verdict,
        pipes=pipes,
        fixtures=fixture_rows(model, tracing, sizing, project),
        findings=findings,
        checks=checks,
        assumptions=tuple(sorted((*sizing.assumptions, *tracing.assumptions, *model.assumptions), key=_weight)),
        room_loads=room_loads,
        storey_loads=storey_loads,
        model=model,
        project=project,
        network=tracing.network,
        sizing=sizing,
    )


def _weight(assumption: Assumption) -> int:
    """Those that move the sizes most come first, since a summary shows only a few."""
    topic = assumption.reason.code.partition(".")[0]
    return _WEIGHTIEST_TOPICS.index(topic) if topic in _WEIGHTIEST_TOPICS else len(_WEIGHTIEST_TOPICS)
