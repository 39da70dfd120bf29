// Servo pulses from Timer1 or from a PCA9685, and the motion from one position to the next.
#pragma once
#include <Arduino.h>

namespace servos {

// The range and the habits that the host gives a servo.
struct Setting {
  uint16_t low, high;     // in microseconds; no pulse ever leaves this range
  uint16_t safe;          // 0 stays where it is
  uint16_t milliseconds;  // from end to end
  bool bounce : 1, hold : 1;
};

void begin();
void configure(uint8_t pin, const Setting &setting, uint16_t widthOnceArmed);
void drop(uint8_t pin);
void forget();  // a servo that is not configured again before arm() is let go
void arm();
bool starting();  // some servo still waits for its first pulse
void move(uint8_t pin, uint16_t width);
void goSafe();
void jumpToSafe();  // without easing, for when tick() is no longer called
void tick(uint16_t now);

}  // namespace servos
