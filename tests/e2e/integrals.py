"""The true values of a table's channels, by Gauss-Legendre quadrature in numpy.

Each function takes arrays of n_dot_v and roughness, of one length.
"""

import numpy as np


def nodes(count, axis):
    """Points and weights on [0, 1], along one of the axes after the first."""
    shape = [1, 1, 1]
    shape[axis] = count
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points / 2 + 0.5).reshape(shape), (weights / 2).reshape(shape)


def visibility_term(name, v, l, alpha):
    if name == "schlick_ggx":
        k = alpha / 2
        return 0.25 / ((v * (1 - k) + k) * (l * (1 - k) + k))
    if name == "smith_correlated_fast":
        return 0.5 / (2 * l * v * (1 - alpha) + (l + v) * alpha)
    s_v, s_l = (np.sqrt(alpha**2 + (1 - alpha**2) * c**2) for c in (v, l))
    return 0.5 / (l * s_v + v * s_l) if name == "smith_correlated" else 1 / ((v + s_v) * (l + s_l))


def split_sum(visibility, n_dot_v, roughness):
    """Over the slopes that reflect above the horizon, with slope = alpha sinh(t)."""
    v = np.maximum(n_dot_v, 1e-8)[:, None, None]
    alpha = np.maximum(roughness**2, 1e-14)[:, None, None]
    (u, du), (w, dw) = nodes(16, 1), nodes(48, 2)
    phi = np.pi / 2 * np.concatenate([1 - u**2, 1 + u**2], axis=1)
    d_phi = np.pi * np.concatenate([u * du] * 2, axis=1)
    sine = np.sqrt(1 - v**2)
    end = np.minimum(np.arcsinh(np.exp(np.arcsinh(sine / v * np.cos(phi))) / alpha), 20)
    slope = alpha * np.sinh(end * w)
    density = 2 / np.pi * np.sinh(end * w) / np.cosh(end * w) ** 3 * end * dw * d_phi
    n_dot_h = 1 / np.sqrt(1 + slope**2)
    v_dot_h = (sine * slope * np.cos(phi) + v) * n_dot_h
    l = 2 * v_dot_h * n_dot_h - v
    weight = density * 4 * visibility_term(visibility, v, l, alpha) * l * v_dot_h / n_dot_h
    e, b = weight.sum((1, 2)), (weight * (1 - v_dot_h) ** 5).sum((1, 2))
    return {"a": e - b, "b": b, "e": e}


def over_light(n_dot_v, roughness, brdf):
    v, r = n_dot_v[:, None, None], roughness[:, None, None]
    (u, du), (w, dw) = nodes(48, 1), nodes(48, 2)
    l = w**3  # A smooth sheen lies close to the horizon.
    l_dot_v = l * v + np.sqrt((1 - l**2) * (1 - v**2)) * np.cos(np.pi * u)
    return (brdf(v, l, l_dot_v, r) * l * 3 * w**2 * dw * 2 * np.pi * du).sum((1, 2))


def sheen(n_dot_v, roughness):
    def charlie(v, l, l_dot_v, r):
        sine_squared = np.maximum(1 - (l + v) ** 2 / (2 + 2 * l_dot_v), 0)
        return (2 + r**-2) * sine_squared ** (0.5 / r**2) / (8 * np.pi * (l + v - l * v))

    return over_light(n_dot_v, roughness, charlie)


def disney_diffuse(n_dot_v, roughness):
    def as_in_unity(v, l, l_dot_v, r):
        gain = r * (1 + l_dot_v) - 0.5
        return (1 + gain * (1 - l) ** 5) * (1 + gain * (1 - v) ** 5) / (1.03571 * np.pi)

    return over_light(n_dot_v, roughness, as_in_unity)
