// Picks the stored codes for the encodings that are not linear.
#pragma once

typedef struct {
    const float *curve; // From encoding_tabulate.
    int last_code;
    float *texels; // Within the encoding's range.
    int count, channels;
} CurveRow;

// Each turns the values into stored ones, in place, and returns the largest error.
float quantise_on_curve(CurveRow row);
float quantise_rgbd(CurveRow row); // For four channels of u8, of which the last is set.
