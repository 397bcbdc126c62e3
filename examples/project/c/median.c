// The block Median of median.st. `plcc --emit-header` makes median.h from that declaration.
#include "median.h"

void Median(Median_t *self) {
    int16_t low = self->earlier[0], high = self->earlier[1];
    if (low > high) {
        low = self->earlier[1];
        high = self->earlier[0];
    }
    self->value = self->sample;
    if (self->value < low) self->value = low;
    if (self->value > high) self->value = high;
    self->earlier[1] = self->earlier[0];
    self->earlier[0] = self->sample;
}
