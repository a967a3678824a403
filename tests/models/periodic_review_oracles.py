"""The (nQ, R, T) cost by routes that share nothing with the kernel, and inputs to try it on.

Items and policies are named by the paper's symbols, for both models.
"""

import itertools

import mpmath as mp
import numpy as np

import invsolve

WORDS = {
    "D": "demand_rate",
    "sigma": "demand_sd",
    "L": "lead_time",
    "A": "order_cost",
    "J": "review_cost",
    "h": "holding_cost",
    "b1": "backorder_penalty",
    "b2": "backorder_growth",
    "pi": "backorder_cost",
    "Q": "batch_size",
    "R": "reorder_point",
    "T": "review_period",
}
CASE_1 = {"D": 1000, "sigma": 60, "L": 0.1, "A": 50, "J": 5, "h": 4, "b1": 2, "b2": 10}
CASE_2 = {"D": 500, "sigma": 150, "L": 0.25, "A": 200, "J": 0.5, "h": 5, "b1": 4, "b2": 6}
CASE_3 = {"D": 1200, "sigma": 80, "L": 0, "A": 100, "J": 0.2, "h": 6, "b1": 0.2, "b2": 12}
POLICY_1 = {"Q": 150, "R": 140, "T": 0.05}
POLICY_2 = {"Q": 200, "R": 220, "T": 0.04}
POLICY_3 = {"Q": 250, "R": -40, "T": 0.02}

ORDINARY = {
    "case 1": (CASE_1, POLICY_1),
    "case 2": (CASE_2, POLICY_2),
    "L = 0 and R < 0": (CASE_3, POLICY_3),
    "Q = 0": (CASE_1, {"Q": 0, "R": 280, "T": 0.17}),
    "T = 0": ({**CASE_1, "J": 0}, {"Q": 170, "R": 110, "T": 0}),
    "b2 = 0": ({**CASE_2, "b2": 0}, POLICY_2),
    "all below zero": (CASE_1, {"Q": 20, "R": -30, "T": 0.05}),
    "noise swamps the drift": ({**CASE_2, "sigma": 2000}, {"Q": 300, "R": 900, "T": 0.1}),
}


def named(model, symbols):
    return {WORDS[k] if model == "periodic-review" else k: v for k, v in symbols.items()}


def solve(model, item, policy=None):
    return invsolve.solve(model, named(model, item), named(model, policy or {}))


def policy_of(result):
    return {k: result[WORDS[k] if result.model.kind == "exact" else k] for k in "QRT"}


def _tanh_sinh(low, high, count=45):
    """Nodes and weights that crowd the ends of a range; one node if it has no length."""
    if low == high:
        return np.array([low], float), np.ones(1)
    u = np.linspace(-2.6, 2.6, count)
    weights = np.cosh(u) / np.cosh(np.pi / 2 * np.sinh(u)) ** 2
    return low + (high - low) * (1 + np.tanh(np.pi / 2 * np.sinh(u))) / 2, weights / weights.sum()


def _integrate(function, low, high):
    nodes, weights = np.polynomial.legendre.leggauss(160)
    half = np.maximum(high - low, 0) / 2
    return (function(low + half * (1 + nodes)) * weights * half).sum(axis=-1)


def _true_waits(cost, x, t, D, sigma):
    """E[cost(t - tau); tau < t], over the inverse Gaussian density of the passage time."""

    def integrand(log_tau):
        tau = np.exp(log_tau)
        density = np.exp(-((np.abs(x) - D * tau) ** 2) / (2 * sigma**2 * tau))
        density *= np.abs(x) / (sigma * np.sqrt(2 * np.pi * tau))
        return density * cost(t - np.sign(x) * tau)

    root = np.sqrt(144 * sigma**2 + 4 * D * np.abs(x)) + 12 * sigma
    earliest, latest = (2 * x / root) ** 2, (root / (2 * D)) ** 2
    return _integrate(integrand, np.log(earliest), np.log(np.where(x > 0, t, latest)))


def _backlog_waits(cost, x, t, D, sigma):
    """The paper's inner integral: the cost of a wait (y - x)/D, over the normal density of y."""
    s = sigma * np.sqrt(t)

    def integrand(z):
        return np.exp(-z * z / 2) / np.sqrt(2 * np.pi) * cost(np.maximum(D * t + s * z - x, 0) / D)

    return _integrate(integrand, np.maximum((x - D * t) / s, -12), np.full_like(x * t, 30))


def by_quadrature(model, item, policy):
    """The backorder cost and the mean backlog, from their defining triple integrals."""
    inner = _true_waits if model == "periodic-review" else _backlog_waits
    D, L, (Q, R, T) = item["D"], item["L"], (policy[k] for k in "QRT")
    t, time_weights = _tanh_sinh(L, L + T)
    means = np.zeros(2)
    for low, high in itertools.pairwise([R, 0, R + Q] if R < 0 < R + Q else [R, R + Q]):
        x, weights = _tanh_sinh(low, high, 91)
        for i, cost in enumerate([lambda w: item["b1"] * np.exp(item["b2"] * w), lambda w: w]):
            values = inner(cost, x[:, None, None], t[:, None], D, item["sigma"])
            means[i] += D * (weights @ values @ time_weights) * ((high - low) / Q if Q else 1)
    return means


def _upper_tail(z):
    if abs(z) > 1e7:
        return (z < 0) + mp.npdf(z) / z * (1 - z**-2 + 3 * z**-4 - 15 * z**-6)
    return mp.ncdf(-z)


def _corner(model, x, t, D, sigma, b2):
    """The double integrals of the penalty and the backlog, and the backlog, written out in full."""
    if x < 0 and model == "periodic-review":
        H, M, _ = _corner(model, mp.mpf(0), t, D, sigma, b2)
        eta = 2 * b2 / (D + mp.sqrt(D * D - 2 * sigma**2 * b2))
        return H + mp.expm1(b2 * t) * mp.expm1(-eta * x) / b2 / eta, M + x * t * (x - D * t) / 2, 0
    c, s = sigma**2 / (2 * D), sigma * mp.sqrt(t)
    z = (x - D * t) / s
    F, W, density = _upper_tail(z), mp.exp(x / c) * _upper_tail((x + D * t) / s), mp.npdf(z)
    n1 = s * (density - z * F)
    n2 = (s * s * F - s * z * n1) / 2
    j0 = (n1 - c * (F - W)) / D
    j1 = n2 / D - c * j0
    j2 = (s * s * n1 - s * z * n2) / (3 * D) - c * j1
    if model == "omorodion":
        rho = c * b2 / D
        k = b2 * (1 + rho)
        E = mp.exp(k * t - b2 * x / D) * _upper_tail(z - b2 * s / D)
        G = D * E / k - (D * t - x - c + D / b2) * F - s * density - c * rho * W / (1 + rho)
        return G / b2, j2, n1
    gamma = mp.sqrt(D * D + 2 * sigma**2 * b2)
    alpha, beta = 2 * b2 / (gamma + D), (gamma + D) / sigma**2
    U = mp.exp(b2 * t - alpha * x) * _upper_tail((x - gamma * t) / s)
    V = mp.exp(b2 * t + beta * x) * _upper_tail((x + gamma * t) / s)
    m = (D * t - x) * F + (D * t + x) * W
    moment = D * t * t * (F + W) / 2 - t * x * (F - W)
    moment += x * ((x + 2 * c) * F + (x - 2 * c) * W - 2 * s * density) / (2 * D)
    H = ((U - F) / alpha + (F - V) / beta - n1 - c * (F - W)) / b2
    return H, j2 + c * j1 - c * c * (2 * j0 - m / D) - c * moment, m


@mp.workdps(200)
def in_high_precision(model, item, policy):
    """The ordering, holding and backorder costs, with enough digits to ignore cancellation."""
    D, sigma, L, b2 = (mp.mpf(float(item[k])) for k in ("D", "sigma", "L", "b2"))
    Q, R, T = (mp.mpf(float(policy[k])) for k in "QRT")
    b2, Q, T, L = b2 or mp.mpf(1e-30), Q or mp.mpf(1e-20), T or mp.mpf(1e-56), L or mp.mpf(1e-120)
    a, b, c, d = (_corner(model, x, t, D, sigma, b2) for x in (R, R + Q) for t in (L + T, L))
    K, B = ((a[i] - b[i] - c[i] + d[i]) / (Q * T) for i in (0, 1))
    near, far = (_corner(model, x, T, D, sigma, b2)[2] for x in (mp.mpf(0), Q))
    return {
        "ordering": float(item["A"] * min(near - far, D * T) / (Q * T)),
        "holding": float(item["h"] * (R + Q / 2 - D * (L + T / 2) + B)),
        "backorder": float(D * item["b1"] * K + item.get("pi", 0) * B),
    }


class Draw:
    """Seeded random columns."""

    def __init__(self, seed, count):
        self.rng, self.count = np.random.default_rng(seed), count

    def decades(self, low, high, zeros=0.0):
        values = 10 ** self.rng.uniform(low, high, self.count)
        return np.where(self.rng.random(self.count) < zeros, 0.0, values)

    def uniform(self, low, high):
        return self.rng.uniform(low, high, self.count)


def extreme_cases(seed, count):
    """Items and policies over many orders of magnitude, with zeros wherever one is allowed."""
    draw = Draw(seed, count)
    D, cycle = draw.decades(-2, 6), draw.decades(-3, 2)
    sigma = D * np.sqrt(cycle) * draw.decades(-4, 2)
    L, T = cycle * draw.decades(-5, 1, 0.2), cycle * draw.decades(-5, 1, 0.15)
    Q = D * cycle * draw.decades(-6, 1, np.where(T > 0, 0.2, 0))
    s = sigma * np.sqrt(L + T)
    R = D * (L + T * draw.uniform(0, 1)) - Q * draw.uniform(0, 1) + s * draw.uniform(-3, 5)
    b2 = draw.decades(-1, 1, 0.15) / (L + T + (s + Q) / D) * draw.decades(-12, 0) ** (D > 10)
    item = {"D": D, "sigma": sigma, "L": L, "A": D * cycle**2, "h": 1, "b1": 5 * cycle, "b2": b2}
    return item, {"Q": Q, "R": R, "T": T}


def random_items(seed, count):
    """Items that have an optimum, and a policy for each whose decisions can be held."""
    draw = Draw(seed, count)
    D, cycle, h = draw.decades(0, 4), draw.decades(-1.5, 0.5), draw.decades(-1, 1)
    A = h * D * cycle**2 / 2
    item = {
        "D": D,
        "sigma": D * np.sqrt(cycle) * draw.decades(-1.7, 0.2),
        "L": cycle * draw.decades(-1, 0.7, 0.2),
        "A": A,
        "J": A * draw.decades(-3, 0, 0.25),
        "h": h,
        "b1": h * cycle * draw.decades(-0.7, 1.5),
        "b2": draw.decades(-1.5, 0.3) / cycle,
    }
    R = D * (item["L"] + cycle * draw.uniform(0, 1.5))
    return item, {"Q": D * cycle * draw.decades(-1, 0.5), "R": R, "T": cycle * draw.decades(-1, 0)}


def by_brute_force(model, item, fixed):
    """Each item's least cost on a grid of the free decisions, refined on both sides of Q = D T."""
    D, cycle = item["D"], np.sqrt(2 * (item["A"] + item["J"]) / (item["h"] * item["D"]))
    unit = D * cycle + item["sigma"] * np.sqrt(item["L"] + cycle)
    free = [k for k in "QRT" if k not in fixed]

    def priced(points):
        """Points are square roots of Q and T, and the middle of the stock range, all scaled."""
        at = dict(zip(free, points, strict=True))
        Q = fixed["Q"] if "Q" in fixed else D * cycle * at["Q"] ** 2
        T = fixed["T"] if "T" in fixed else cycle * at["T"] ** 2
        R = fixed["R"] if "R" in fixed else D * (item["L"] + T / 2) - Q / 2 + unit * at["R"]
        cost = solve(model, item, {"Q": Q, "R": R, "T": T}).cost
        return np.nan_to_num(cost, nan=np.inf), np.broadcast_to(Q > D * T, cost.shape)

    def grid(*axes):
        return np.reshape(np.meshgrid(*axes), (len(free), -1, 1))

    coarse = grid(*(np.linspace(-1 if k == "R" else 0, 2, 11) for k in free))
    costs, batched = priced(coarse)
    least, everyone = costs.min(axis=0), np.arange(len(D))
    for side in (batched, ~batched):
        best = coarse[:, np.where(side, costs, np.inf).argmin(axis=0), 0]
        for width in np.geomspace(0.2, 5e-4, 14):
            points = best[:, None] + width * grid(*[[-1, 0, 1]] * len(free))
            near = priced(points)[0]
            best, least = points[:, near.argmin(axis=0), everyone], np.fmin(least, near.min(axis=0))
    return least


def assert_matches_quadrature(model, item, policy):
    result = solve(model, item, policy)
    found = result.costs["backorder"], result["mean_backlog"]
    np.testing.assert_allclose(found, by_quadrature(model, item, policy), rtol=1e-7)


def assert_matches_high_precision(model, item, policy):
    """Each cost of each valid item, to 1e-8 of the total."""
    result = solve(model, item, policy)
    assert np.mean(result.ok) > 0.7
    assert "not-converged" not in np.ravel(result.status)
    for i in np.flatnonzero(result.ok):
        one = [
            {k: np.broadcast_to(v, result.shape).flat[i] for k, v in d.items()}
            for d in (item, policy)
        ]
        for name, cost in in_high_precision(model, *one).items():
            error = abs(result.item(i).costs[name] - cost)
            assert error <= 1e-8 * result.item(i).cost, (name, one)


def assert_nothing_is_cheaper(model, item, fixed):
    result = solve(model, item, fixed)
    assert result.ok.all()
    excess = result.cost / by_brute_force(model, item, fixed) - 1
    assert excess.max() < 1e-8
    assert np.median(excess) > -1e-4, "the grid is too coarse to be a test"
