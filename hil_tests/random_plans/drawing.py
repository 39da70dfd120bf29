"""Draws a random station: parallel tracks with junctions between them, and something at each end of each."""

from itertools import chain, pairwise

ROW, PLAIN, JUNCTION = 10, 30, 40  # the distance between tracks, and the lengths of the two kinds of section
MOST_ON_A_PANEL = 13  # a panel with more sections and points than this takes too long to prove


class Drawing:
    """A station file in the making. `shapes` names what has been drawn in it."""

    def __init__(self, rng):
        self.rng, self.shapes = rng, set()
        self.track, self.points, self.neighbours, self.signals = {}, {}, {}, {}
        rows, columns = rng.choice([(1, 1), (1, 2), (2, 1), (2, 1), (2, 2), (3, 1), (3, 1), (3, 1)])
        width = columns * (PLAIN + JUNCTION) + PLAIN
        for column in range(columns + 1):
            x = column * (PLAIN + JUNCTION)
            for row in range(rows):
                self.section([(x, row * ROW), (x + PLAIN, row * ROW)])
            if column < columns:
                self._junction(x + PLAIN, rows)
        for x, outward in ((0, -1), (width, 1)):
            self._ends(x, outward, list(range(rows)))
        self._signals()

    def file(self):
        rng = self.rng
        station = {"version": 1, "name": "Random", "track": self.track, "points": self.points, "time_scale": 0.1}
        station |= {"neighbours": self.neighbours, "signals": self.signals}
        station |= {"flank_protection": rng.random() < 0.4, "overlaps": rng.random() < 0.3, "overlap_time": "80 s"}
        self.shapes |= {setting for setting in ("flank_protection", "overlaps") if station[setting]}
        if rng.random() < 0.4 and len(self.track) + len(self.points) <= MOST_ON_A_PANEL:
            self.shapes.add("panel")
            return station | {"posts": {"T": {"name": "Panel"}}, "relay_panel": {}}
        return station | {"posts": {"T": {"name": "Box", "locking": "derived"}}}

    def section(self, line, *branches):
        name = f"s{len(self.track)}"
        self.track[name] = {"line": line, "branches": list(branches)}
        return name

    def point(self, at, **settings):
        self.points[f"p{len(self.points)}"] = {"at": at, **settings}

    def fork(self, section, at, *onward):
        """Gives a section a branch from this place in its line, and a point there if it has none."""
        line = self.track[section]["line"]
        if at not in line:
            line[:] = sorted([*line, at])
            self.point(at)
        self.track[section]["branches"].append([at, *onward])

    def _junction(self, x, rows):
        shapes = [["triangle"], ["crossover", "scissors", "swap"], ["diamond", "slip", "slip", "three-way"]]
        shape = self.rng.choice(shapes[rows - 1])
        self.shapes.add(shape)
        if shape == "swap":
            middle = self._perhaps((x + JUNCTION / 2, ROW / 2))
            self.section([(x, 0), *middle, (x + JUNCTION, ROW)])
            self.section([(x, ROW), *middle, (x + JUNCTION, 0)])
            return
        lines = [self.section([(x, row * ROW), (x + JUNCTION, row * ROW)]) for row in range(rows)]
        near, far = self.rng.sample([x + 6, x + JUNCTION - 6], 2)
        draw = {
            "triangle": self._triangle,
            "crossover": self._crossover,
            "scissors": self._scissors,
            "diamond": self._diamond,
            "slip": self._slip,
            "three-way": self._three_way,
        }
        draw[shape](lines, near, far)

    def _perhaps(self, corner):
        """Two lines may cross at a corner that both have, or between their corners."""
        return [corner] if self.rng.randint(0, 1) else []

    def _connect(self, one, start, other, end, by=()):
        """Joins a point in one section to a point in another. Gives the section that has the middle of that line."""
        part = self.rng.choice([0.25, 0.75])
        joint = tuple(a + part * (b - a) for a, b in zip(start, end, strict=True))
        self.fork(one, start, *(by if part > 0.5 else ()), joint)
        self.fork(other, end, *(by if part < 0.5 else ()), joint)
        return one if part > 0.5 else other

    def _crossover(self, lines, near, far):
        self._connect(lines[0], (near, 0), lines[1], (far, ROW))

    def _scissors(self, lines, near, far):
        self._crossover(lines, near, far)
        self._crossover(lines, far, near)

    def _diamond(self, lines, near, far):
        middle = self._perhaps(((near + far) / 2, ROW))
        crossed = self.track[lines[1]]
        crossed["line"] = sorted([*crossed["line"], *middle])
        crossing = self._connect(lines[0], (near, 0), lines[2], (far, 2 * ROW), middle)
        if not middle and self.rng.random() < 0.4:
            self.shapes.add("flyover")
            self.track[crossing]["over"] = lines[1]

    def _slip(self, lines, near, far):
        middle = ((near + far) / 2, ROW)
        for line, end in ((lines[0], (near, 0)), (lines[2], (far, 2 * ROW))):
            joint = tuple((a + b) / 2 for a, b in zip(end, middle, strict=True))
            self.fork(line, end, joint)
            self.fork(lines[1], middle, joint)
        settings = self.rng.choice([{}, {"slip": "single"}, {"slip": "single", "curve": "below"}])
        slip = next(point for point in self.points.values() if point["at"] == middle)
        slip |= settings | {"motors": self.rng.randint(1, 2)}

    def _three_way(self, lines, near, far):
        for row in (0, 2):
            self._connect(lines[1], (near, ROW), lines[row], (far, row * ROW))

    def _triangle(self, lines, near, far):
        middle = (near + far) / 2
        self.section([(middle - 2, -34), (middle, -40), (middle + 1, -46)], [(middle + 2, -34), (middle, -40)])
        self.point((middle, -40))
        self.section([(middle + 1, -46), (middle + 4, -76)])
        for x, side in zip(sorted((near, far)), (-1, 1), strict=True):
            self.fork(lines[0], (x, 0), (x - 4 * side, -3))
            self.section([(x - 4 * side, -3), (middle + 2 * side, -34)])

    def _ends(self, x, outward, rows):
        while rows:
            y = rows.pop(0) * ROW
            curves = ["curve"] * 2 if rows else []  # a curve needs another row to lead into
            end = self.rng.choice(["neighbour"] * 4 + ["buffer", "loop", *curves])
            self.shapes.add(end)
            if end == "neighbour":
                name = f"N{len(self.neighbours)}"
                self.neighbours[name] = {"name": name, "at": (x, y)}
            elif end == "curve":
                other = rows.pop(self.rng.randrange(len(rows))) * ROW
                self.section([(x, y), (x + outward * 17, y + 1), (x + outward * 17, other - 1), (x, other)])
            elif end == "loop":
                near, far = x + outward * 10, x + outward * (31 + y / 7)
                self.section([(x, y), (x + outward * 4, y), (near, y)], [(x + outward * 4, y), (near, y + 3)])
                self.point((x + outward * 4, y))
                self.section([(near, y), (far, y - 2), (far, y + self.rng.choice([6, 14])), (near, y + 3)])

    def _joints(self):
        """The places where exactly two lengths of track meet, and those belong to different sections."""
        ends = {}  # for each place, the section of every length of track that ends there
        for name, section in self.track.items():
            for line in (section["line"], *section["branches"]):
                for node in chain.from_iterable(pairwise(line)):
                    ends.setdefault(node, []).append(name)
        return [node for node, sections in ends.items() if len(sections) == len(set(sections)) == 2]

    def _signals(self):
        """A neighbour's trains come to a signal at the first joint. Any other joint may have one, either way."""
        homes = {}
        for x, y in (each["at"] for each in self.neighbours.values()):
            if x == 0:
                homes[PLAIN, y] = "east"
            else:
                homes[x - PLAIN, y] = "west"
        for node in self._joints():
            is_on_a_row = node[1] % ROW == 0
            for faces in ("east", "west"):
                if homes.get(node) == faces:
                    self._signal(node, faces, ["home", "light"])
                elif self.rng.random() < (0.35 if is_on_a_row else 0.1):
                    self._signal(node, faces, ["home", "home", "light", "shunt"])

    def _signal(self, node, faces, kinds):
        signal = {"at": node, "faces": faces, "kind": self.rng.choice(kinds)}
        if signal["kind"] == "shunt":
            self.shapes.add("shunt")
        elif self.rng.random() < 0.15:
            self.shapes.add("calling-on")
            signal["calling_on"] = True
        self.signals[f"S{len(self.signals)}"] = signal
