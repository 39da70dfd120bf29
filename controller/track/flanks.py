"""Finds what can keep a runaway vehicle from rolling into the side of a run."""

from controller.track.elements import WAYS, Lies, Piece, Run, Way
from controller.track.plan import Plan


def flanks(plan: Plan, run: Run) -> Lies:
    """The points that must lie away from the run, and the derailers that must be on.

    The search goes outward from each leg that the run does not use, and from each diamond, to the first thing that
    protects: a derailer, a plain point that can turn a vehicle away, or a signal that faces one. A point that would
    have to lie both ways is left out.
    """
    nodes = [piece.end(run.way) for piece in run.pieces[:-1]]
    unwalked = [(leg, leg.way_from(node)) for node in nodes if node in plan.points for leg in plan.meeting[node]]
    for diamond in plan.diamonds:
        for ours, theirs in ((diamond.one, diamond.other), (diamond.other, diamond.one)):
            if ours in run.pieces:
                unwalked += [(theirs, way) for way in WAYS]
    wanted: dict[str, set[str]] = {}
    seen: set[tuple[Piece, Way]] = set()
    while unwalked:
        piece, way = unwalked.pop()
        if (piece, way) in seen or piece in run.pieces:
            continue
        seen.add((piece, way))
        node, steps = piece.end(way), plan.onward(piece, way)
        if node in plan.derailers:
            wanted.setdefault(plan.derailers[node], set()).add("on")
        elif node in plan.points and plan.points[node].kind == "plain" and len(steps) == 1:
            [(point, toward_us)] = steps[0].lies.items()
            wanted.setdefault(point, set()).add("reverse" if toward_us == "normal" else "normal")
        else:
            unwalked += [(step.piece, step.way) for step in steps if (node, step.piece.section) not in plan.masts]
    return {name: min(values) for name, values in sorted(wanted.items()) if len(values) == 1 and name not in run.lies}
