// Test tables, baked and stored the way other tools do it.
#pragma once

#include "helpers/helpers.h"
#include "tool/inspect/inspect.h"

Layout usual_layout(int size);
Method textbook(int samples);

// Any convention, with sides from 16 to `largest`, and a or e among its channels.
Layout random_layout(Random *random, int largest);

// Images as decoded from an f32 EXR: one of zeros, and one of a baked table.
DecodedImage blank_image(int width, int height, int channels);
DecodedImage baked_image(const Layout *layout, Method method);

// In place. The curve is for R, G and B.
void apply_curve(DecodedImage *image, double (*curve)(double));
void store_as_png(DecodedImage *image, PixelTypeId type);

Inspection inspected(const DecodedImage *image, const LutRecipe *recipe);

const Finding *find_finding(const Inspection *inspection, const char *id); // Or NULL.

// Whether the hypothesis has this convention and no mistakes. Its transfer is ignored.
bool reads_as(const Hypothesis *hypothesis, const Convention *convention);

const char *inspection_text(const Inspection *inspection);
