// The Gauss-Legendre rule on [0, 1]: n nodes integrate polynomials of degree 2 n - 1 exactly.
#pragma once

enum {
    MAX_GAUSS_NODES = 256
};

typedef struct {
    int count;
    double nodes[MAX_GAUSS_NODES]; // Ascending.
    double weights[MAX_GAUSS_NODES];
} GaussRule;

GaussRule gauss_legendre(int count);
