"""The report that stays with the data's owner, as one printable page."""

import hashlib
from dataclasses import replace

import pandas as pd

from eprealize.decision.draws import node_list
from eprealize.decision.file import Filed
from eprealize.decision.ledger import Draw
from eprealize.experiments.sweeping import Point, labelled
from eprealize.formats.writing import graph_bytes
from eprealize.graph.model import log_of, with_log
from eprealize.privacy.scoring import best_outsider
from eprealize.progress import steps
from eprealize.release.model import Release
from eprealize.trial.assessment import Verdict, assessed_count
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
from eprealize.views.answers import MARKS, answers
from eprealize.views.decision import (
    TYPED,
    audience_name,
    downloads_table,
    draws_table,
    earlier_sentences,
    graph_name,
    input_facts,
    leaving_words,
    sent_table,
    what_leaves,
)
from eprealize.views.document import document, figure_html, table_html
from eprealize.views.graph_summary import graph_lines
from eprealize.views.summaries import extras, release_sentence, risk_texts
from eprealize.views.time_words import as_read
from eprealize.views.topic_charts import verdict_table
from eprealize.views.tradeoff import summarized, tradeoff_chart
from eprealize.views.utility_charts import distribution_chart
from eprealize.views.utility_tables import score_table
from eprealize.views.words import (
    CROWD_SIZE,
    GRAPH_WORDS,
    METHOD_WORDS,
    TERMS,
    TOLERANCE,
    percent,
    released,
)

_GLOSSARY = (
    "degree",
    "blocks",
    "layer",
    "steering",
    *SCALARS,
    *CENTRALITIES,
    "divergence",
    "modularity",
    "path_length",
)
_SWEPT_EDGES = 200_000  # beyond this, the plot shows no other tolerance


def record_jobs(recipe: Recipe, runner: JobRunner, seed: int) -> list[Job]:
    """Return what a record needs besides the verdict: this setting, degrees only, and others."""
    tolerances = sweep_steps(runner.graph) if runner.graph.n_edges <= _SWEPT_EDGES else []
    others = [
        replace(
            recipe, epsilon=epsilon, keep=(), attributes=(), given=None, roles_from=0, earlier=()
        )
        for epsilon in tolerances
    ]
    return [
        *(Job(scored, each, seed, assessed_count(runner.graph)) for each in (recipe, DEGREES_ONLY)),
        *(Job(scored, other, seed, 1) for other in others if other != recipe),
    ]


def record_page(filed: Filed, runner: JobRunner, verdict: Verdict) -> str:
    """Return the report on a release and its samples. It measures only what the runner lacks."""
    graph, release, audit = runner.graph, verdict.release, verdict.audit
    decision = filed.decision
    recipe, seed, approval, ledger = (
        decision.recipe,
        decision.seed,
        decision.approval,
        decision.ledger,
    )
    jobs = record_jobs(recipe, runner, seed)
    measured = [
        summarized(pd.DataFrame(labelled(Point(job.recipe), runner.finished(job))))
        for job in steps(jobs, len(jobs), "Measuring for the record")
    ]
    own, both = measured[0], pd.concat(measured[:2], ignore_index=True)
    scored_guesses = audit.findings.best_guess, best_outsider(audit.scores).control
    settings = {
        "Graph": graph_name(decision),
        **input_facts(decision),
        "Its size": " ".join(graph_lines(graph)[:1]),
        **({"Its times": as_read(log)} if (log := log_of(graph)) and len(log.ticks) else {}),
        "Notes from reading it": " ".join(graph.notes) or "none",
        "Its SHA-256, as a sorted edge list": hashlib.sha256(
            graph_bytes(with_log(graph, None), "csv")
        ).hexdigest(),
        "Groups kept apart": groupings(graph).get(recipe.groups, "none"),
        "Release": release_sentence(release),
        "Words of yours that left": "; ".join(leaving_words(decision, release)) or "none",
        "Samples": f"{decision.count:,}, with seed {seed} and the {recipe.selector} selector",
        "Labels in the shared files": "real" if decision.keep_labels else "pseudonyms",
    }
    first = centralities(runner.sample(recipe, seed))
    shares = {name: histograms(centralities(graph)[name], first[name]) for name in CENTRALITIES}
    return document(
        "record.html",
        graph=graph_name(decision),
        date=filed.date,
        audience=audience_name(decision),
        setting=setting_sentence(recipe),
        plainly=what_leaves(decision),
        released=released(release).meaning,
        approval={title: getattr(approval, name) for name, title in TYPED.items()},
        rationale=approval.rationale,
        spent=guarantee.spent_sentence(ledger) if ledger.total else "",
        draws=table_html(draws_table(ledger, Draw.of(release))) if release.budget else "",
        downloads=table_html(downloads_table(ledger)) if ledger.downloads else "",
        earlier=table_html(sent_table(recipe.earlier)) if recipe.earlier else "",
        on_earlier=earlier_sentences(decision),
        sent=table_html(sent_table(decision.sent)) if decision.sent[1:] else "",
        on_limits=guarantee.on_limits(decision),
        node_list=node_list(decision.source, approval.nodes_declared_public),
        steps=table_html(guarantee.steps_table(release)) if release.budget else "",
        standing=words.standing(verdict),
        heading=words.heading(verdict),
        answers=answers(verdict),
        marks=MARKS,
        in_figures=words.in_figures(verdict),
        warnings=words.warnings(verdict),
        is_beyond=bool(verdict.broken) and decision.limits_bind,
        limits=table_html(words.limits_table(verdict)) if verdict.limits else "",
        degrees_only=risk_words.degrees_only_note(release),
        exposure=risk_words.exposure_key(release),
        graph_words=GRAPH_WORDS,
        glossary=[
            TOLERANCE,
            CROWD_SIZE,
            METHOD_WORDS[method_of(recipe)],
            *(TERMS[name] for name in _GLOSSARY),
        ],
        findings=risk_words.findings(release, audit.findings.best_guess, verdict.joint),
        linking=attacks.linking_sentence(audit),
        values=attacks.further_findings(audit),
        reading=attacks.reading(audit),
        scores_chart=figure_html(attacks.scores_chart([*audit.scores, audit.informed])),
        scores=table_html(attacks.scores_table([*audit.scores, audit.informed])),
        people=table_html(attacks.people_table(audit)) if audit.leaving else "",
        about_people=attacks.ABOUT_PEOPLE,
        attacker=risk_words.ATTACKER,
        extras=extras(release),
        risk=table_html(
            _risk_table(release, runner.trial(DEGREES_ONLY).release, scored_guesses, both)
        ),
        curve=figure_html(attacks.curve_chart(release, audit)),
        exposed=table_html(risk_words.exposure_table(release, verdict.joint).head(10)),
        not_covered=risk_words.not_covered(release),
        topics=table_html(verdict_table(release, verdict.sampled)),
        sampled=jobs[0].count,
        score=f"{own['utility'].iloc[0]:.3f}",
        behaviour=f"{verdict.sampled['behaviour']:.3f}",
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
        checksums=filed.checksums,
    )


def _risk_table(
    release: Release, degrees: Release, scored: tuple[float, float], measured: pd.DataFrame
) -> pd.DataFrame:
    own, floor = risk_texts(release), risk_texts(degrees)
    names = {name: TERMS[name].name for name in own} | {"best_guess": "Best guess, predicted"}
    rows = [(names[name], own[name], floor[name], TERMS[name].meaning) for name in own]
    found, control = map(percent, scored)
    rows.insert(
        2, ("Best guess, scored", found, control, "What an attack without the degrees found.")
    )
    overlaps = map(percent, measured["overlap"])
    rows.append(("Edge overlap, measured", *overlaps, "The mean over the samples."))  # type: ignore[arg-type]
    return pd.DataFrame(
        rows, columns=["Figure", "This release", METHOD_WORDS["configuration"].name, "Meaning"]
    )
