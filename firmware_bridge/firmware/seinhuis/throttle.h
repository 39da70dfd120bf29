// Pulses of any width for a DC motor, 244 times a second, on any one pin.
#pragma once
#include <Arduino.h>

namespace throttle {

void set(uint8_t pin, uint8_t width);  // from 0, which is off, to 255, which is on without a break

}  // namespace throttle
