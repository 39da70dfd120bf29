// An I2C master on the board's SDA and SCL pins, at under 100 kHz. No call waits long, whatever the bus does.
#pragma once
#include <stdint.h>

namespace bus {

enum Result : uint8_t { DONE, NO_ANSWER, STUCK };

// The bus calls this after each byte, so that the board's own inputs are never left unread for long.
extern void (*betweenBytes)();

Result write(uint8_t address, uint8_t firstRegister, const uint8_t *bytes, uint8_t count);
Result read(uint8_t address, uint8_t firstRegister, uint8_t *bytes, uint8_t count);

}  // namespace bus
