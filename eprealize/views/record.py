"""The report that stays with the data's owner, as one printable page."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pandas as pd

from eprealize.decision.ledger import Ledger
from eprealize.experiments.sweeping import Point, labelled
from eprealize.formats.writing import graph_bytes
from eprealize.privacy.scoring import best_outsider
from eprealize.progress import steps
from eprealize.trial.assessment import MOST_SAMPLES, Verdict
from eprealize.trial.groups import groupings
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.methods import DEGREES_ONLY, method_of
from eprealize.trial.model import scored
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import sweep_steps
from eprealize.utility.centralities import CENTRALITIES, centralities
from eprealize.utility.divergence import histograms
from eprealize.utility.scalars import SCALARS
from eprealize.views import attacks, guarantee, risk_words
from eprealize.views import verdict as words
from eprealize.views.advice import setting_sentence
from eprealize.views.document import document, figure_html, table_html
from eprealize.views.summaries import extras, graph_lines, release_sentence, risk_texts
from eprealize.views.topic_charts import verdict_table
from eprealize.views.tradeoff import summarized, tradeoff_chart
from eprealize.views.utility_charts import distribution_chart
from eprealize.views.utility_tables import score_table
from eprealize.views.words import GRAPH_WORDS, METHOD_WORDS, TERMS, TOLERANCE, percent, released

_GLOSSARY = ("blocks", *SCALARS, *CENTRALITIES, "divergence", "modularity", "path_length")
_SWEPT_EDGES = 200_000  # beyond this, the plot shows no other tolerance


class Approval(NamedTuple):
    """What the user typed for the record, and the adviser's reason if the setting is its own."""

    recipient: str = ""
    purpose: str = ""
    approver: str = ""
    rationale: str = ""
    ledger: Ledger | None = None  # these two go with a private release
    node_list: str = ""


TYPED = {"recipient": "Sent to", "purpose": "Purpose", "approver": "Approved by"}


def record_jobs(recipe: Recipe, runner: JobRunner, count: int, seed: int) -> list[Job]:
    """Return what a record needs besides the verdict: this setting, degrees only, and others."""
    tolerances = sweep_steps(runner.graph) if runner.graph.n_edges <= _SWEPT_EDGES else []
    others = [
        replace(recipe, epsilon=epsilon, keep=(), attributes=(), given=None)
        for epsilon in tolerances
    ]
    return [
        *(Job(scored, each, seed, min(count, MOST_SAMPLES)) for each in (recipe, DEGREES_ONLY)),
        *(Job(scored, other, seed, 1) for other in others if other != recipe),
    ]


def record_page(
    recipe: Recipe,
    runner: JobRunner,
    verdict: Verdict,
    count: int,
    seed: int,
    approval: Approval,
    facts: Mapping[str, str],
    checksums: Mapping[str, str],
) -> str:
    """Return the report on a release and its samples. It measures only what the runner lacks."""
    graph, release, audit = runner.graph, verdict.release, verdict.audit
    jobs = record_jobs(recipe, runner, count, seed)
    measured = [
        summarized(pd.DataFrame(labelled(Point(job.recipe), runner.finished(job))))
        for job in steps(jobs, len(jobs), "Measuring for the record")
    ]
    own, both = measured[0], pd.concat(measured[:2], ignore_index=True)
    outsider = best_outsider(audit.scores)
    texts = (
        risk_texts(release, outsider.found),
        risk_texts(runner.trial(DEGREES_ONLY).release, outsider.control),
    )
    settings = {
        **facts,
        "Its size": " ".join(graph_lines(graph)[:1]),
        "Notes from reading it": " ".join(graph.notes) or "none",
        "Its SHA-256, as a sorted edge list": hashlib.sha256(graph_bytes(graph, "csv")).hexdigest(),
        "Groups kept apart": groupings(graph).get(recipe.groups, "none"),
        "Release": release_sentence(release),
        "Samples": f"{count:,}, with seed {seed} and the {recipe.selector} selector",
    }
    first = centralities(runner.sample(recipe, seed))
    shares = {name: histograms(centralities(graph)[name], first[name]) for name in CENTRALITIES}
    return document(
        "record.html",
        graph=facts["Graph"],
        date=date.today().isoformat(),
        setting=setting_sentence(recipe),
        released=released(release).meaning,
        approval={title: getattr(approval, name) for name, title in TYPED.items()},
        rationale=approval.rationale,
        spent=approval.ledger and guarantee.spent_sentence(approval.ledger),
        node_list=approval.node_list,
        steps=table_html(guarantee.steps_table(release)) if release.budget else "",
        standing=words.standing(verdict),
        sentences=words.sentences(verdict),
        warnings=words.warnings(verdict),
        is_beyond=bool(verdict.broken),
        limits=table_html(words.limits_table(verdict)) if verdict.limits else "",
        degrees_only=risk_words.DEGREES_ONLY_NOTE,
        exposure=risk_words.EXPOSURE,
        graph_words=GRAPH_WORDS,
        glossary=[TOLERANCE, METHOD_WORDS[method_of(recipe)], *(TERMS[name] for name in _GLOSSARY)],
        findings=risk_words.findings(release, outsider.found),
        linking=attacks.linking_sentence(audit),
        values=attacks.further_findings(audit),
        reading=attacks.reading(audit),
        scores_chart=figure_html(attacks.scores_chart(release, [*audit.scores, audit.informed])),
        scores=table_html(attacks.scores_table([*audit.scores, audit.informed])),
        attacker=risk_words.ATTACKER,
        extras=extras(release),
        risk=table_html(_risk_table(*texts, both)),
        curve=figure_html(attacks.curve_chart(release, audit)),
        exposed=table_html(risk_words.exposure_table(release).head(10)),
        not_covered=risk_words.not_covered(release),
        topics=table_html(verdict_table(release, verdict.row)),
        sampled=jobs[0].count,
        score=f"{own['utility'].iloc[0]:.3f}",
        behaviour=f"{verdict.row['behaviour']:.3f}",
        utility=table_html(score_table(graph, both).iloc[:-1]),
        missed=bool(own["missed_targets"].iloc[0]),
        tradeoff=figure_html(
            tradeoff_chart(
                pd.concat(measured).sort_values("epsilon"),
                own,
                380,
                limit=verdict.limits.get("max_guess"),
            )
        ),
        distributions=[
            figure_html(distribution_chart(n, *s, method_of(recipe))) for n, s in shares.items()
        ],
        settings=settings,
        checksums=checksums,
    )


def _risk_table(own: dict[str, str], floor: dict[str, str], measured: pd.DataFrame) -> pd.DataFrame:
    rows = [(TERMS[name].name, own[name], floor[name], TERMS[name].meaning) for name in own]
    overlaps = map(percent, measured["overlap"])
    rows.append(("Edge overlap, measured", *overlaps, "The mean over the samples."))  # type: ignore[arg-type]
    return pd.DataFrame(
        rows, columns=["Figure", "This release", METHOD_WORDS["configuration"].name, "Meaning"]
    )
