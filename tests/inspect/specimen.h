// Tables to inspect, baked and stored as others would.
#pragma once

#include "inspect/inspect.h"
#include "support/support.h"

Layout usual_layout(int size);
Method textbook(int samples);

// Any convention, with sides from 16 to `largest`, and a or e among its channels.
Layout random_layout(Random *random, int largest);

// An f32 EXR's worth of zeros, and one of a table.
DecodedImage blank_image(int width, int height, int channels);
DecodedImage baked_image(const Layout *layout, Method method);

// In place. The curve is for R, G and B.
void apply_curve(DecodedImage *image, double (*curve)(double));
void store_as_png(DecodedImage *image, PixelTypeId type);

Inspection inspected(const DecodedImage *image, const Claim *claim);

const Finding *find_finding(const Inspection *inspection, const char *id); // Or NULL.

// With no mistake but perhaps its transfer.
bool reads_as(const Reading *reading, const Convention *convention);

const char *inspection_text(const Inspection *inspection);
