// Inputs, levels, timed pulses and throttles. Every output knows its own safe value.
#pragma once
#include <Arduino.h>

#include "expanders.h"

namespace pins {

const uint8_t MOST = expanders::FIRST_PIN + expanders::MOST * expanders::PINS_EACH;
const uint8_t OWN_INPUT_BYTES = expanders::FIRST_PIN / 8, INPUT_BYTES = MOST / 8;
extern uint8_t inputs[INPUT_BYTES];  // a bit for each pin, set while it is active

void asInput(uint8_t pin, bool activeLow, bool brief);  // a brief input is timed here, and held until reported
// Makes a pin an output that is on, off or flashing. With `adopt`, a pin that is driving a level already keeps it.
void asLevel(uint8_t pin, bool activeLow, uint8_t safe, uint8_t valueOnceArmed, bool adopt);
void asPulse(uint8_t pin, bool activeLow, uint16_t milliseconds);
void asServo(uint8_t pin);
void asThrottle(uint8_t pin);  // a board has one at most

void vacate(uint8_t first, uint8_t count);  // these pins are gone, with their expander

void forget();  // a pin that is not configured again before arm() is let go
void arm();
void goSafe();
void set(uint8_t pin, uint8_t value);
void alignFlashing(uint16_t phase);
void tick(uint16_t now);
bool readInputs();  // says whether any changed
void reported();    // the inputs have been sent as they stand

}  // namespace pins
