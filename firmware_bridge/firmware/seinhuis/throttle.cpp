#include "throttle.h"

#include <util/atomic.h>

namespace {

volatile uint8_t *port = nullptr;
uint8_t mask = 0;

}  // namespace

// Timer 2 begins each pulse when it overflows, and ends it when it reaches the width.
ISR(TIMER2_OVF_vect) { *port |= mask; }

ISR(TIMER2_COMPA_vect) { *port &= ~mask; }

void throttle::set(uint8_t pin, uint8_t width) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    if (width == 0 || width == 255) {
      TIMSK2 = 0;
      digitalWrite(pin, width != 0);
      return;
    }
    port = portOutputRegister(digitalPinToPort(pin));
    mask = digitalPinToBitMask(pin);
    TCCR2A = 0;
    TCCR2B = _BV(CS22) | _BV(CS21);
    OCR2A = width;
    if (TCNT2 >= width) *port &= ~mask;  // a pulse that is longer already would miss its end
    if (!TIMSK2) TIFR2 = _BV(OCF2A) | _BV(TOV2);
    TIMSK2 = _BV(OCIE2A) | _BV(TOIE2);
  }
}
