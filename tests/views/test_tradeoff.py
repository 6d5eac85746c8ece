import numpy as np
import pytest

import eprealize as ep
from eprealize.views.tradeoff import RISK_AXES, on_front, summarized, tradeoff_chart


@pytest.mark.parametrize("axis", RISK_AXES)
@pytest.mark.parametrize("epsilons", [[0], [17], [16, 17], [0, 3, 17]])
def test_the_risk_axis_is_sane_with_few_points(axis, epsilons):
    rows = ep.sweep(ep.load_dataset("florentine"), epsilons=epsilons, methods=["profile"], count=1)
    figure = tradeoff_chart(summary := summarized(rows), summary.iloc[:1], axis=axis)
    ticks = sorted(zip(figure.layout.xaxis.tickvals, figure.layout.xaxis.ticktext, strict=True))
    shown = [float(text.rstrip("%")) for _, text in ticks]
    assert len(shown) >= 3
    assert shown == sorted(shown)
    assert shown[0] >= 0
    assert shown[-1] <= 100
    assert all(0 <= x <= 1 for x in figure.data[0].x)


def test_the_front_is_what_no_other_point_beats():
    random = np.random.default_rng(1)
    for size in range(12):
        risk, utility = random.integers(0, 5, (2, size)).astype(float)
        points = set(zip(risk, utility, strict=True))
        unbeaten = [
            p for p in points if not any(q[0] <= p[0] and q[1] >= p[1] for q in points - {p})
        ]
        is_best = on_front(risk, utility)
        assert sorted(zip(risk[is_best], utility[is_best], strict=True)) == sorted(unbeaten)
