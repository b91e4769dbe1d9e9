"""Measures linearly transformed cosines against GGX, with nothing of the program's.

A table is [row, column, 4]: rows by sqrt(1 - n_dot_v) and columns by roughness, both at the ends.
p is the BRDF times the cosine, normalised, and q is the LTC.
"""

import numpy as np

LOWEST_VIEW = np.cos(1.57)
LOWEST_ALPHA = 1e-5


def inputs_at(row, column, size=64):
    """n_dot_v and alpha, at indices that need not be whole."""
    n_dot_v = max(1 - (row / (size - 1)) ** 2, LOWEST_VIEW)
    return n_dot_v, max((column / (size - 1)) ** 2, LOWEST_ALPHA)


def bilinear(table, row, column):
    j, i = min(int(row), len(table) - 2), min(int(column), len(table) - 2)
    weights = np.outer([j + 1 - row, row - j], [i + 1 - column, column - i])
    return np.tensordot(weights, table[j : j + 2, i : i + 2].astype(float), 2)


def matrix(texel):
    return np.array([[texel[0], 0, texel[2]], [0, 1, 0], [texel[1], 0, texel[3]]], float)


def unit(vectors):
    return vectors / np.sqrt((vectors * vectors).sum(0))


def view(n_dot_v):
    return np.array([[np.sqrt(1 - n_dot_v**2)], [0], [n_dot_v]])


def smith_lambda(cosine, alpha):
    return (np.sqrt(1 + alpha**2 * (1 / cosine**2 - 1)) - 1) / 2


def ggx(lights, n_dot_v, alpha):
    """D Vis N.L, and the density of visible normals' reflections. `lights` is [3, count]."""
    x, y, z = unit(lights + view(n_dot_v))
    d = (z > 0) / (np.pi * alpha**2 * ((x * x + y * y) / alpha**2 + z * z) ** 2)
    masking = 1 + smith_lambda(n_dot_v, alpha)
    shadowing = smith_lambda(np.maximum(lights[2], 1e-12), alpha)
    return d * (lights[2] > 0) / (4 * n_dot_v * (masking + shadowing)), d / (4 * n_dot_v * masking)


def density(texel, lights):
    w = matrix(texel)
    moved = w @ lights
    return np.maximum(moved[2], 0) * abs(np.linalg.det(w)) / (np.pi * (moved**2).sum(0) ** 2)


def half_disc(count):
    """Points that cover y > 0 evenly, on a golden spiral."""
    index = np.arange(count) + 0.5
    radius, angle = np.sqrt(index / count), np.pi * (index * (np.sqrt(5) - 1) / 2 % 1)
    return radius * np.cos(angle), radius * np.sin(angle)


def reflections(n_dot_v, alpha, count):
    """Off visible normals, by Heitz's projected disc (2018)."""
    stretch = np.array([[alpha], [alpha], [1]])
    eye = unit(stretch * view(n_dot_v))
    up = np.array([-eye[2], [0], eye[0]])
    along, across = half_disc(count)
    share = (1 + eye[2]) / 2
    along = (1 - share) * np.sqrt(1 - across**2) + share * along
    toward = np.sqrt(1 - along**2 - across**2)
    normal = unit(stretch * (along * up + across * np.array([[0], [1], [0]]) + toward * eye))
    return 2 * (normal * view(n_dot_v)).sum(0) * normal - view(n_dot_v)


def distance(texel, n_dot_v, alpha, count=1024):
    """The integral of |p - q| over the sphere, from directions drawn from both lobes."""
    x, y = half_disc(count)
    cosine = np.array([x, y, np.sqrt(1 - x * x - y * y)])
    from_ltc = unit(np.linalg.solve(matrix(texel), cosine))
    lights = np.hstack([reflections(n_dot_v, alpha, count), from_ltc])
    reflected, visible = ggx(lights, n_dot_v, alpha)
    q = density(texel, lights)
    weights = 1 / (count * (visible + q))
    return np.abs(reflected / (reflected @ weights) - q) @ weights


def highlight(texel, n_dot_v, alpha):
    """q / p, where p is greatest."""
    reflected, visible = ggx(reflections(n_dot_v, alpha, 1024), n_dot_v, alpha)
    angles = np.arcsin(n_dot_v) + alpha * np.sinh(np.linspace(-1, np.arcsinh(2 / alpha), 1024))
    lights = np.array([-np.cos(angles), 0 * angles, np.sin(angles)])
    p = ggx(lights, n_dot_v, alpha)[0] / np.mean(reflected / visible)
    return density(texel, lights)[p.argmax()] / p.max()


def measure(function, table, rows, columns):
    """[row, column] of `distance` or `highlight`, for the table as a GPU filters it."""
    return np.array(
        [
            [function(bilinear(table, j, i), *inputs_at(j, i, len(table))) for i in columns]
            for j in rows
        ]
    )
