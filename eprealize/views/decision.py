"""A decision in words and tables, for the record, the Load page and `inspect`."""

from collections.abc import Sequence

import pandas as pd

from eprealize.decision.file import Filed
from eprealize.decision.ledger import Draw, Ledger
from eprealize.decision.model import Decision
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.limits import AUDIENCES, LIMITS
from eprealize.release.kept.columns import value_name
from eprealize.release.model import Release, groupings_of
from eprealize.views.advice import plain_setting, setting_sentence
from eprealize.views.commands import command_line, reading_arguments
from eprealize.views.guarantee import spent_sentence
from eprealize.views.summaries import release_sentence
from eprealize.wording import counted, listed

TYPED = {"recipient": "Sent to", "purpose": "Purpose", "approver": "Approved by"}
DESCRIBED = {
    "node_is": "A node is",
    "edge_is": "An edge is",
    "weight_is": "A unit of weight is",
    "period": "The period",
}


def described(decision: Decision) -> dict[str, str]:
    """Return what the owner tells the recipient, a line each."""
    said = {title: getattr(decision.description, name) for name, title in DESCRIBED.items()}
    return {title: " ".join(text.split()) for title, text in said.items() if text.strip()}


def what_leaves(decision: Decision) -> str:
    """Return what is shared, in everyday words."""
    samples = counted(decision.count, "synthetic network")
    return f"{plain_setting(decision.recipe)} And {samples} built from those numbers."


def leaving_words(decision: Decision, release: Release) -> list[str]:
    """Return every word of the user's that the shared files hold, a line for each source."""
    lines = [f"The labels of all {release.n_nodes:,} nodes"] if decision.keep_labels else []
    for kept in groupings_of(release):
        if kept.attribute is not None:
            lines.append(f"“{kept.attribute}”: {', '.join(map(value_name, kept.values))}")
    if release.households:
        lines.append(f"“{release.households}”, as the name of the households, with no value of it")
    return lines + [f"{title}: {text}" for title, text in described(decision).items()]


def graph_name(decision: Decision) -> str:
    """Return what to call a decision's graph."""
    return decision.source.name or "made in Python"


def audience_name(decision: Decision) -> str:
    """Return for whom a release is meant."""
    return AUDIENCES[decision.audience].term.name if decision.audience else "Not stated"


def input_facts(decision: Decision) -> dict[str, str]:
    """Return each input file with its checksum, and how they were read."""
    source = decision.source
    files = {"File of edges": source.edges, "Node table": source.nodes}
    facts = {title: f"{f.name} (SHA-256 {f.sha256})" for title, f in files.items() if f}
    if options := [
        word
        for word in reading_arguments(source)[:-1]
        if not word.startswith(("--nodes=", "--without="))
    ]:
        facts["Read with"] = command_line(options)
    if source.options.without:
        facts["Left out"] = ", ".join(source.left_out) or "nobody"
    if source.unmatched:
        is_checked = set(source.unmatched) <= set(decision.approval.names_checked)
        remark = " (the owner confirmed that they are not in the file)" if is_checked else ""
        facts["To be left out, but matched nobody"] = ", ".join(source.unmatched) + remark
    return facts


def decision_lines(filed: Filed) -> list[str]:
    """Return all of a filed decision, a line for each part."""
    decision, size = filed.decision, filed.decision.fingerprint
    limits = [
        f"{LIMITS[name].term.name.lower()} {LIMITS[name].text(most)}"
        for name, most in decision.limits.items()
    ]
    nodes, edges = counted(size.n_nodes, "node"), counted(size.n_edges, "edge")
    facts = {
        "Graph": f"{graph_name(decision)}, with {nodes} and {edges}",
        **input_facts(decision),
        "Setting": setting_sentence(decision.recipe),
        "Audience": audience_name(decision),
        "Limits": listed(limits) or "none",
        "Beyond the limits": "allowed, by an explicit decision"
        if decision.approval.beyond_limits
        else "",
        "Samples": f"{decision.count:,}, with seed {decision.seed}, as {listed(decision.formats)}",
        "Labels": "real" if decision.keep_labels else "pseudonyms",
        **{title: getattr(decision.approval, name) for name, title in TYPED.items()},
        **described(decision),
        "Earlier releases": " ".join(earlier_sentences(decision, with_list=True)),
        "Sent": "; ".join(map(_sending, decision.sent)),
        "Budget": spent_sentence(decision.ledger) if decision.ledger.total else "",
    }
    state = "published" if filed.checksums else "saved, and not yet published,"
    return [
        f"A decision that was {state} on {filed.date}, with eprealize {filed.eprealize}.",
        *(f"{title}: {text}" for title, text in facts.items() if text),
    ]


def earlier_sentences(decision: Decision, with_list: bool = False) -> list[str]:
    """Return what the owner has answered about earlier releases."""
    earlier, sentences = decision.recipe.earlier, []
    if earlier:
        sendings = f": {'; '.join(map(_sending, earlier))}" if with_list else ""
        sentences.append(f"The limits bind this release together with these{sendings}.")
    if decision.approval.lacks_record:
        sentences.append("There was one whose record could not be had. The figures leave it out.")
    elif decision.approval.had_earlier and not earlier:
        sentences.append("There was one, whose record is still to be given.")
    for words in decision.ledger.never_sent:
        sentences.append(f"This one was downloaded, and declared never to have been sent. {words}")
    return sentences or ["None was declared."]


def sent_table(releases: Sequence[Earlier]) -> pd.DataFrame:
    """Return who was sent what, and when."""
    return pd.DataFrame(
        {
            "Number": number,
            "Date": each.date or "not known",
            TYPED["recipient"]: each.recipient or "not stated",
            TYPED["purpose"]: each.purpose or "not stated",
            "Release": release_sentence(each.release),
            "Attributes": ", ".join(each.release.attributes) or "none",
        }
        for number, each in enumerate(releases, 1)
    )


def _sending(earlier: Earlier) -> str:
    return (
        f"{earlier.date or 'on an unknown date'} to {earlier.recipient or 'an unnamed recipient'}"
    )


def draws_table(ledger: Ledger, own: Draw | None) -> pd.DataFrame:
    """Return each draw that is known, and what was declared besides."""
    rows = [
        (f"{draw.digest}{' (this release)' if draw == own else ''}", f"{draw.budget:g}")
        for draw in ledger.draws
    ]
    rows.append(("Earlier ones, as declared", f"{ledger.earlier:g}"))
    return pd.DataFrame(rows, columns=["Draw", "Budget"])


def downloads_table(ledger: Ledger) -> pd.DataFrame:
    """Return the files that have left."""
    return pd.DataFrame(
        {
            "Date": each.date,
            "File": each.name,
            "Setting": each.setting,
            "Beyond the limits": "yes" if each.is_beyond_limits else "no",
            "SHA-256 begins": each.sha256[:12],
        }
        for each in ledger.downloads
    )
