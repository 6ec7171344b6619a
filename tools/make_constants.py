"""Print cpp/numerics/constants.hpp. Needs mpmath; format the output with clang-format."""

from mpmath import mp

mp.dps = 60


def evaluate(coefficients, x):
    return mp.polyval(coefficients[::-1], x)


def derivative(coefficients, order=1):
    for _ in range(order):
        coefficients = [k * c for k, c in enumerate(coefficients)][1:]
    return coefficients or [0]


def product(a, b):
    terms = [mp.mpf(0)] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            terms[i + j] += x * y
    return terms


def roots(coefficients):
    return mp.polyroots(coefficients[::-1], maxsteps=500, extraprec=500)


# The (7,8) Pade approximant is collocation at the Radau nodes, the zeros of this polynomial in
# x = 2 t - 1. Its numerator at time t and its denominator follow from the derivatives (Hairer and
# Wanner, "Solving Ordinary Differential Equations II", section IV.3).
LEGENDRE = [mp.taylor(lambda x, n=n: mp.legendre(n, x), 0, 8) for n in (8, 7)]
RADAU = [a - b for a, b in zip(*LEGENDRE, strict=True)]
SLOPES = [[2**k * c for c in derivative(RADAU, k)] for k in range(8, -1, -1)]
SCALE = SLOPES[0][0]
P = [evaluate(slope, 1) / SCALE for slope in SLOPES][:8]
Q = [evaluate(slope, -1) / SCALE for slope in SLOPES]
POLES = sorted((z for z in roots(Q) if z.imag > 0), key=lambda z: z.imag)


def weights(numerator):
    """w such that numerator(z) / Q(z), less its limit, is the sum of Re(w / (pole - z))."""
    return [-2 * evaluate(numerator, z) / evaluate(derivative(Q), z) for z in POLES]


def error_numerators():
    """a and b such that (a + b P / Q) / Q is about the local error, 4 C z^15 / Q^2."""
    columns = [[0] * k + Q + [0] * (7 - k) for k in range(8)]
    columns += [[0] * k + P + [0] * (8 - k) for k in range(8)]
    constant = mp.fac(7) * mp.fac(8) / (mp.fac(15) * mp.fac(16))
    solution = list(mp.lu_solve(mp.matrix(columns).T, mp.matrix([0] * 15 + [4 * constant])))
    return solution[:8], solution[8:]


def integral(coefficients):
    return sum(2 * mp.mpf(c) / (k + 1) for k, c in enumerate(coefficients) if k % 2 == 0)


def extended(nodes, more):
    """Kronrod's extension: the further nodes that raise the rule's degree the most."""
    known = [mp.mpf(1)]
    for node in nodes:
        known = product(known, [-node, 1])
    moments = [integral([0] * k + known) for k in range(2 * more)]
    matrix = mp.matrix([[moments[i + j] for j in range(more)] for i in range(more)])
    lower = mp.lu_solve(matrix, mp.matrix([-moments[i + more] for i in range(more)]))
    return nodes + sorted(mp.re(x) for x in roots([*lower, 1]))


def rule(nodes):
    powers = mp.matrix([[x**k for x in nodes] for k in range(len(nodes))])
    exact = mp.matrix([integral([0] * k + [1]) / 2 for k in range(len(nodes))])
    return list(mp.lu_solve(powers, exact))


def reals(values):
    return "{" + ", ".join(repr(float(mp.chop(value, 1e-40))) for value in values) + "}"


def lanes(values):
    return f"{{{reals(v.real for v in values)}, {reals(v.imag for v in values)}}}"


def dense_weights(power):
    return weights([slope[power] / SCALE if power < len(slope) else 0 for slope in SLOPES])


earlier, later = error_numerators()
rules = [[mp.mpf(-1), mp.mpf(1)]]
for added in (2, 3, 6):
    rules.append(extended(rules[-1], added))

print(f"""// Written by tools/make_constants.py.
#pragma once

#include "numerics/kernels.hpp"

// With y = (pole - h A)^-1 x, each set of weights gives a vector as the sum of Re(weight y).
namespace waitcast::pade {{

// The poles of the (7,8) Pade approximant of exp(z) that lie above the real axis.
inline constexpr Complex4 poles = {lanes(POLES)};

// exp(h A) x.
inline constexpr Complex4 step = {lanes(weights(P))};

// The mean of exp(t A) x over the step.
inline constexpr Complex4 mean = {lanes([w / z for w, z in zip(weights(P), POLES, strict=True)])};

// The sum of these two, from successive steps, estimates the error of one step.
inline constexpr Complex4 error_earlier = {lanes(weights(earlier))};
inline constexpr Complex4 error_later = {lanes(weights(later))};

// x plus this bounds the error of interpolating within the step.
inline constexpr Complex4 roughness = {lanes(weights([0] * 8 + [Q[8]]))};

// exp(t A) x within the step, as a polynomial in 2 t / h - 1: the weights of y, and of x itself.
inline constexpr Complex4 within[9] = {{{", ".join(lanes(dense_weights(k)) for k in range(9))}}};
inline constexpr double within_start[9] = {reals(c / evaluate(RADAU, -1) for c in RADAU)};

}}  // namespace waitcast::pade

// Nested rules on [0, 1]: the trapezoid, Lobatto's rule and two Kronrod extensions of it.
namespace waitcast::lobatto {{

inline constexpr int sizes[4] = {{2, 4, 7, 13}};
inline constexpr double nodes[13] = {reals((x + 1) / 2 for x in rules[-1])};
inline constexpr double weights[4][13] = {{{", ".join(reals(rule(nodes)) for nodes in rules)}}};

}}  // namespace waitcast::lobatto""")
