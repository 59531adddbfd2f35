from benchmarks import report, targets


def timed(work, size, ms, baseline=None):
    return {"caller": "member", "work": work, "size": size, "ms": ms, "baseline": baseline and {"ms": baseline}}


def test_each_target_is_judged_by_its_worst_case_and_a_miss_is_named():
    ways = {"Latchkey": (1, 4), "stock guardian": (100, 1), "policy on each row": (2, 4000)}
    results = {
        "sizes": [10, 100],
        "http": [
            timed("first page", 10, 6, baseline=5),
            timed("first page", 100, 8, baseline=5),
            timed("dialog", 10, 10),
            timed("dialog", 100, 14),
            timed("total", 10, 1),
            timed("total", 100, 10),
        ],
        "sql": [{"ways": {way: {"a": {"ms": a}, "b": {"ms": b}} for way, (a, b) in ways.items()}}],
        "memory": [{"work": "export", "peakMb": 199}],
    }

    judged = list(targets.judge(results))

    assert [(each["worst"], each["missed"]) for each in judged] == [
        (1.6, {"first page, member, 100": 1.6}),
        (1.4, {}),
        (25, {"stock guardian": 25}),
        (199, {}),
    ]
    assert "MISSED: first page, member, 100: 1.60" in "".join(report.tables({**results, "sql": [], "targets": judged}))
