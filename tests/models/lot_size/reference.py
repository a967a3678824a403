"""`eoq` and `epq` in mpmath, from the stock equation I' = p - d(t) - theta max(I, 0).

Each phase is solved as a polynomial plus an exponential and integrated term by term. That divides
by the rates, so a zero rate is nudged to 1e-25 and the digits that cancel are carried.
"""

import math

import mpmath

mp = mpmath.MPContext()
mp.dps = 160
NUDGE = mp.mpf("1e-25")


def _integral(coefficients, rate, length):
    """Of (sum of c_n t^n) e^(rate t), from 0 to length, by parts."""
    moment, total = mp.expm1(rate * length) / rate, 0
    for n, c in enumerate(coefficients):
        if n:
            moment = (length**n * mp.exp(rate * length) - n * moment) / rate
        total += c * moment
    return total


def _time_to_gather(amount, rate, slope):
    return (mp.sqrt(max(rate**2 + 2 * slope * amount, 0)) - rate) / slope if amount else 0


class Reference:
    def __init__(self, parameters):
        def get(name, default=0):
            return mp.mpf(float(parameters.get(name, default)))

        self.D, self.A, self.H = get("demand_rate"), get("order_cost"), get("horizon", math.inf)
        self.p = min(get("production_rate", math.inf), (self.D + abs(get("demand_slope"))) * 1e24)
        self.c1, self.c2, self.K0 = get("unit_cost"), get("running_cost"), get("backorder_penalty")
        self.h = get("holding_cost") + get("carrying_rate") * (self.c1 + self.c2)
        self.K = get("backorder_cost") if get("backorder_cost") < math.inf else 0
        self.steady = not get("demand_slope")
        self.b = get("demand_slope") or NUDGE * self.D
        self.theta = get("decay_rate") or NUDGE
        self.r = get("discount_rate") - get("inflation_rate") or NUDGE
        if self.r + self.theta == 0:
            self.r += NUDGE

    def cycle(self, d, T, S):
        """The costs of a cycle that opens at demand rate d, its lot and its stock as a run ends."""
        p, b, theta, r = self.p, self.b, self.theta, self.r
        t1 = _time_to_gather(S, p - d, -b)
        y = _time_to_gather(S, max(d + b * T, 0), -b)
        w = max(T - t1 - y, 0)
        d1 = d + b * t1
        u = mp.log1p(theta * _integral([d1, b], theta, w) / p) / theta
        x, dp = w - u, d1 + b * u

        def stock(surplus, length, *, at):
            """Level and discounted area of the solution that is zero at time `at` of its phase."""
            level, drift = surplus / theta + b / theta**2, -b / theta
            transient = -(level + drift * at) * mp.exp(theta * at)
            area = _integral([level, drift], -r, length)
            area += _integral([transient], -r - theta, length)
            return level + transient, area

        peak, falling = stock(-dp, x, at=x)
        held = mp.exp(-r * t1) * stock(p - d1, u, at=0)[1] + mp.exp(-r * (t1 + u)) * falling
        owed = _integral([S, d - p, b / 2], -r, t1)
        owed += mp.exp(-r * (T - y)) * _integral([0, d + b * (T - y), b / 2], -r, y)
        lot = p * (t1 + u)
        costs = {
            "ordering": self.A,
            "purchase": self.c1 * lot,
            "running": self.c2 * _integral([p], -r, t1 + u),
            "holding": self.h * held,
            "backorder": self.K * owed,
            "penalty": self.K0 * S,
        }
        return costs, lot, peak

    def costs(self, T, S):
        """Each cost as a constant payment."""
        T, S = mp.mpf(T), mp.mpf(S)
        count = 1 if self.steady else int(mp.nint(self.H / T))
        total = {}
        for start in (j * T for j in range(count)):
            for name, cost in self.cycle(self.D + self.b * start, T, S)[0].items():
                total[name] = total.get(name, 0) + cost * mp.exp(-self.r * start)
        return {name: cost / _integral([1], -self.r, count * T) for name, cost in total.items()}

    def cost_rate(self, T, S):
        return sum(self.costs(T, S).values())

    def newton_step(self, T, S, free):
        """From (T, S) to the stationary point in the `free` ones, as relative changes."""
        e = mp.mpf("1e-12")

        def f(i, j):
            return self.cost_rate(T * (1 + i * e), S * (1 + j * e))

        centre = f(0, 0)
        axes = [{"T": (1, 0), "S": (0, 1)}[name] for name in free]
        ahead, behind = [f(i, j) for i, j in axes], [f(-i, -j) for i, j in axes]
        slope = mp.matrix([(a - b) / 2 for a, b in zip(ahead, behind, strict=True)])
        curvature = mp.diag([a + b - 2 * centre for a, b in zip(ahead, behind, strict=True)])
        if len(axes) == 2:
            along = f(1, 1) + f(-1, -1) - 2 * centre
            curvature[0, 1] = curvature[1, 0] = (along - curvature[0, 0] - curvature[1, 1]) / 2
        return [float(-step * e) for step in mp.lu_solve(curvature, slope)]
