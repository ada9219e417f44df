"""The fixed-grid IQ agent in plain Python, with no NumPy."""

import bisect

LAST = 250
BUFFER = 1000


class Agent:
    def __init__(self):
        self.p = [(j - 75) / 100 for j in range(LAST + 1)]
        for j in range(84, -1, -1):
            self.p[j] = 0.87191909 * self.p[j + 1]
            self.p[LAST - j] = 1 - self.p[j]
        self.q = [0.0] * (LAST + 1)
        self.batch = []
        self.seen = 0

    def add(self, value):
        self.batch.append(value)
        if len(self.batch) == BUFFER:
            self.update()

    def update(self):
        p, q, batch, seen = self.p, self.q, sorted(self.batch), self.seen
        total = seen + len(batch)
        q[0] = min(q[0], batch[0]) if seen else batch[0]
        q[LAST] = max(q[LAST], batch[-1]) if seen else batch[-1]
        p[0] = min(0.5 / total, p[1] / 2)
        p[LAST] = max(1 - 0.5 / total, (1 + p[LAST - 1]) / 2)
        new, x, t, m = q.copy(), q[0], 0.0, 1

        def segment(x1, t1):
            """Move along the path, and say whether that met a target."""
            nonlocal x, t, m
            first = m
            while m < LAST and t1 >= total * p[m]:
                new[m] = x1 if m > first else x + (x1 - x) * (total * p[m] - t) / (t1 - t)
                m += 1
            x, t = x1, t1
            return m > first

        i = 0
        for j in range(1, LAST + 1):
            slope = (p[j] - p[j - 1]) / (q[j] - q[j - 1]) if q[j] > q[j - 1] else 0
            while i < len(batch) and batch[i] <= q[j]:
                if not segment(batch[i], t + seen * slope * (batch[i] - x)):
                    segment(x, t + 1)
                i += 1
            segment(q[j], i + seen * p[j])
        self.q, self.batch, self.seen = new, [], total

    def quantile(self, wanted):
        if self.batch:
            self.update()
        p, q = self.p, self.q
        j = bisect.bisect(p, wanted, 1, LAST)
        value = q[j - 1] + (q[j] - q[j - 1]) * (wanted - p[j - 1]) / (p[j] - p[j - 1])
        return min(max(value, q[0]), q[LAST])


def quantiles(values, probabilities):
    agent = Agent()
    for value in values:
        agent.add(value)
    return [agent.quantile(p) for p in probabilities]
