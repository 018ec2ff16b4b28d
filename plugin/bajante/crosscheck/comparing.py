"""A whole cross-check: of a model's own properties, of a schedule with a model, or of a schedule alone."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from bajante.audit import Audit, PipeRow, Verdict
from bajante.crosscheck import rules
from bajante.crosscheck.alone import RowJudge, undersized
from bajante.crosscheck.claims import Claim, Claims
from bajante.crosscheck.matching import match_rows
from bajante.crosscheck.methods import Methods, Pair, described
from bajante.crosscheck.missed import MissedFixtures
from bajante.crosscheck.outcome import difference_findings, summary
from bajante.crosscheck.pipe_figures import PipeComparer, completed_claim
from bajante.crosscheck.results import Agreement, Comparison, Difference
from bajante.crosscheck.reworking import Reworker
from bajante.crosscheck.row_figures import row_differences
from bajante.crosscheck.schedule import read_schedule, with_distinct_references
from bajante.crosscheck.sheets import SCHEDULE_SUFFIXES
from bajante.elements import Model, PipeElement, Source
from bajante.errors import InputError
from bajante.pipeline.documents import DRAWING_SUFFIXES, IFC_SUFFIXES, Document, read_files
from bajante.pipeline.rows import pipe_rows
from bajante.pipeline.steps import audit_tracing
from bajante.pipeline.verdict import judge
from bajante.progress import Progress, unwatched
from bajante.project.crosscheck import Column
from bajante.project.settings import Project
from bajante.tracing.network import Tracing, trace
from bajante_engine.drainage.tables import FIXTURES_CLAUSE
from bajante_engine.kinds import SUPPLY_SYSTEMS
from bajante_engine.network import Network
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption, Check, Finding, Sizing, Status
from bajante_engine.sizing import size_network


@dataclass(slots=True)
class _Found:
    differences: list[Difference] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    steps: list[Reason] = field(default_factory=list)
    settings: dict[str, bool | float | str] = field(default_factory=dict)

    def read(self, claims: Claims) -> tuple[Claim, ...]:
        self.steps += claims.steps
        self.findings += claims.findings
        self.assumptions += claims.assumptions
        return claims.rows


def crosscheck_files(
    paths: Iterable[str | PathLike[str]],
    project: Project | None = None,
    progress: Progress = unwatched,
    *,
    schedules: Iterable[str | PathLike[str]] = (),
) -> Comparison:
    """Set another program's figures beside ours.

    `paths` are the models of one building, pipe schedules (.csv, .xlsx), or both. `schedules` are read as such
    whatever their suffix. With no schedule, the figures come from the properties of the IFC's pipes.
    """
    project, found = project or Project(), _Found()
    models, tables = _sorted_paths(paths, schedules)
    rows: list[Claim] = []
    sources = []
    for path in tables:
        claims, source = read_schedule(path, project)
        rows += found.read(claims)
        sources.append(source)
    if tables and not models:
        return _alone(rows, tuple(sources), project, found)
    documents, model = read_files(models, project, progress)
    progress("tracing", 0.0)
    tracing = trace(model, project)
    progress("sizing", 0.0)
    audit = audit_tracing(model, tracing, project)
    _compare_pipes(_pairs(documents, audit, rows if tables else None, found), audit, tracing, found)
    found.findings += (*model.findings, *tracing.findings, *audit.sizing.findings)
    found.checks += (*tracing.checks, *audit.sizing.checks)
    return _concluded(replace(audit, model=replace(model, sources=(*model.sources, *sources))), found)


def _sorted_paths(
    paths: Iterable[str | PathLike[str]], schedules: Iterable[str | PathLike[str]]
) -> tuple[list[Path], list[Path]]:
    given, tables = (
        [Path(p) for p in ([one] if isinstance(one, str | PathLike) else one)] for one in (paths, schedules)
    )
    models = [path for path in given if path.suffix.lower() not in SCHEDULE_SUFFIXES]
    for path in models:
        if path.suffix.lower() not in (*IFC_SUFFIXES, *DRAWING_SUFFIXES):
            raise InputError("crosscheck.unknown_format", path=str(path))
    tables += [path for path in given if path not in models]
    return models, list({path.resolve(): path for path in tables}.values())


def _pairs(documents: Sequence[Document], audit: Audit, rows: Sequence[Claim] | None, found: _Found) -> list[Pair]:
    own, marks = Claims(), dict[str, str]()
    if files := [document for document in documents if not document.is_drawing]:
        from bajante.crosscheck.properties import read_properties

        own, marks = read_properties(files, audit.pipe_by_id, audit.project.crosscheck)
    if rows is None:
        pairs = [(claim, audit.pipe_by_id[claim.reference]) for claim in found.read(own)]
        covered = {pipe.id for _, pipe in pairs}
    else:
        matches = match_rows(rows, audit, marks)
        pairs, covered = matches.pairs, matches.covered
        found.findings += matches.findings
        found.assumptions += matches.assumptions
        found.steps.append(Reason("crosscheck.matched", {"matched": len(pairs), "rows": len(rows)}))
        _check_rows(matches.unmatched, audit.project, found)
    systems = {pipe.system for _, pipe in pairs}
    if unlisted := [pipe.id for pipe in audit.pipes if pipe.system in systems and pipe.id not in covered]:
        found.findings.append(rules.UNLISTED_PIPES.finding(unlisted, count=len(unlisted)))
    return pairs


def _compare_pipes(pairs: Sequence[Pair], audit: Audit, tracing: Tracing, found: _Found) -> None:
    reworker, missed = Reworker(audit.project), MissedFixtures(audit)
    too_small = _too_small(pairs, audit, tracing, found)
    for is_supply in (False, True):
        own = [pair for pair in pairs if (pair[1].system in SUPPLY_SYSTEMS) == is_supply]
        if not own:
            continue
        methods = Methods(audit, tracing, own, is_supply)
        if not is_supply:
            reworker.recognise_law([completed_claim(c, methods.best.pipes[pipe.id], reworker) for c, pipe in own])
        found.differences += PipeComparer(own, methods, reworker, missed, too_small).differences()
        _note_method(methods, found)
    if reworker.law != reworker.own_law:
        found.steps.append(Reason("crosscheck.their_law", {"law": reworker.law.reason}))
    if pairs and not found.settings:
        found.steps.append(Reason("crosscheck.no_better_settings"))


def _note_method(methods: Methods, found: _Found) -> None:
    best, given = methods.best, methods.given
    if best is given:
        return
    settings = {key: str(value) if isinstance(value, str) else value for key, value in best.changes.items()}
    found.settings |= settings
    lines = tuple(f"{key} = {json.dumps(value)}" for key, value in settings.items())
    found.steps.append(Reason("crosscheck.best_settings", {"method": described(best, given), "lines": lines}))
    if methods.ours is not given:
        reason = Reason("crosscheck.formula_adopted", {"method": described(methods.ours, given)})
        found.assumptions.append(Assumption(reason))
    short = [
        pipe.id
        for pipe in best.pipes.values()
        if pipe.result.status is Status.UNDERSIZED and given.pipes[pipe.id].result.status is not Status.UNDERSIZED
    ]
    if short:
        found.findings.append(rules.FAILS_THEIR_WAY.finding(short, count=len(short), method=described(best, given)))


def _too_small(pairs: Sequence[Pair], audit: Audit, tracing: Tracing, found: _Found) -> dict[str, PipeRow]:
    """The pipes that are undersized at the other program's size, which the engine is given in place of the model's."""
    sized = [(claim, pipe) for claim, pipe in pairs if claim.size]
    others = {}
    for claim, pipe in sorted(sized, key=lambda pair: -pair[0].size.nominal_mm if pair[0].size else 0):
        drawn = pipe.element.size
        if claim.size and claim.size.nominal_mm not in (pipe.result.modelled_dn, drawn and drawn.nominal_mm):
            material = claim.size.material or (drawn.material if drawn else None)
            others[pipe.id] = replace(claim, size=replace(claim.size, material=material))
    rows = {pipe.id: pipe for _, pipe in sized}
    if others:
        network = tracing.network
        spans = tuple(replace(s, size=others[s.element].size) if s.element in others else s for s in network.spans)
        resized = replace(tracing, network=replace(network, spans=spans))
        rows |= {
            row.id: row for row in pipe_rows(resized, size_network(resized.network, audit.project)) if row.id in others
        }
    short = {pipe_id: row for pipe_id, row in rows.items() if row.result.status is Status.UNDERSIZED}
    for pipe_id in sorted(others.keys() & short.keys()):
        result = short[pipe_id].result
        governing = [reason for reason in result.reasons if reason.clause == result.clause] or result.reasons
        found.findings.append(undersized(pipe_id, others[pipe_id], result.required_dn, governing[-1], result.clause))
    return short


def _check_rows(claims: Sequence[Claim], project: Project, found: _Found) -> tuple[PipeRow, ...]:
    row_judge, reworker = RowJudge(project), Reworker(project)
    reworker.recognise_law(claims)
    if reworker.law != reworker.own_law:
        found.steps.append(Reason("crosscheck.their_law", {"law": reworker.law.reason}))
    rows = []
    doubted: dict[Reason, list[str]] = {}
    for claim in with_distinct_references(claims):
        judged = row_judge.judge(claim)
        result, length_m, slope_pct = judged.result, claim.value(Column.LENGTH), claim.value(Column.SLOPE)
        differences = list(row_differences(claim, judged, reworker))
        found.differences += differences
        found.findings += judged.findings
        doubt = result.reasons[-1]
        is_told = judged.findings or any(one.cause == doubt for one in differences)
        if result.status is Status.UNVERIFIED and not is_told:
            doubted.setdefault(doubt, []).append(claim.reference)
        element = PipeElement(claim.reference, claim.name, size=claim.size, length_m=length_m, slope_pct=slope_pct)
        rows.append(PipeRow(element, judged.system, length_m, slope_pct, result, ()))
    found.findings += (rules.UNVERIFIED_ROWS.finding(ids, count=len(ids), why=why) for why, ids in doubted.items())
    if passed := [row.id for row in rows if row.result.status is Status.OK]:
        found.checks.append(rules.UNDERSIZED.met(passed))
    if project.use is None and any(row.result.load_ud and row.result.clause == FIXTURES_CLAUSE for row in rows):
        found.assumptions.append(Assumption(Reason("crosscheck.use_assumed")))
    if rows:
        found.assumptions.insert(0, Assumption(Reason("crosscheck.rows_alone", {"count": len(rows)})))
    return tuple(rows)


def _alone(claims: Sequence[Claim], sources: tuple[Source, ...], project: Project, found: _Found) -> Comparison:
    pipes = _check_rows(claims, project, found)
    model = Model(pipes=tuple(row.element for row in pipes), sources=sources)
    audit = Audit(Verdict.INCOMPLETE, pipes, (), (), (), (), (), (), model, project, Network(), Sizing())
    return _concluded(audit, found)


def _concluded(audit: Audit, found: _Found) -> Comparison:
    differences = found.differences
    findings = [*difference_findings(differences), *found.findings]
    has_nothing = not differences and not any(finding.rule == rules.TOO_FLAT.id for finding in findings)
    if has_nothing:
        findings.append(rules.NOTHING.finding(()))
    if agreeing := {one.id for one in differences if one.kind in (Agreement.SAME, Agreement.METHOD)}:
        found.checks.append(rules.UNEXPLAINED.met(agreeing))
    verdict, judged, checks = judge(audit.pipes, findings, found.checks, audit.project.waivers)
    audit = replace(
        audit,
        verdict=Verdict.INCOMPLETE if has_nothing else verdict,
        findings=judged,
        checks=checks,
        assumptions=(*found.assumptions, *audit.assumptions),
    )
    return Comparison(audit, tuple(differences), found.settings, summary(differences, dict.fromkeys(found.steps)))
