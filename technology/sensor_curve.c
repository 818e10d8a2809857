#include "technology/sensor_curve.h"

#include <math.h>

/* Newton's method squares its error, so a step below this leaves about 0.0001 degC at most. */
#define LAST_STEP 0.02f
/* Bounds the time where a curve is nearly flat. */
#define MOST_STEPS 10

float pfb_sensor_signal(const pfb_sensor_curve *curve, float celsius)
{
    const pfb_sensor_piece *piece = &curve->pieces[curve->piece_count - 1];
    while (piece != curve->pieces && celsius < (float)piece->from)
        piece--;
    const float x = celsius - (float)piece->from;
    float signal = piece->terms[piece->degree];
    for (unsigned i = piece->degree; i-- > 0;)
        signal = signal * x + piece->terms[i];
    return signal;
}

/* How far x is past the place where the piece has risen by `rise`, to first order. */
static float newton_step(const pfb_sensor_piece *piece, float x, float rise)
{
    float chord = piece->terms[piece->degree];
    float slope = chord;
    for (unsigned i = piece->degree - 1U; i > 0; i--) {
        chord = chord * x + piece->terms[i];
        slope = slope * x + chord;
    }
    return (chord * x - rise) / slope;
}

float pfb_sensor_temperature(const pfb_sensor_curve *curve, float signal)
{
    float end = curve->end;
    float end_signal = curve->end_signal;
    if (signal >= end_signal)
        return end;

    const pfb_sensor_piece *piece = &curve->pieces[curve->piece_count - 1];
    for (; !(signal >= piece->terms[0]); piece--) {
        end = (float)piece->from;
        end_signal = piece->terms[0];
        if (piece == &curve->pieces[curve->junction_pieces])
            return end;
    }

    const float width = end - (float)piece->from;
    const float rise = signal - piece->terms[0];
    float x = rise * (width / (end_signal - piece->terms[0]));
    for (unsigned i = 0; i < MOST_STEPS; i++) {
        const float step = newton_step(piece, x, rise);
        x -= step;
        if (!(x >= 0.0f && x <= width))
            x = x > width ? width : 0.0f;
        if (fabsf(step) < LAST_STEP)
            break;
    }
    return (float)piece->from + x;
}
