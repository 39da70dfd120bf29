// Frames on the serial line: a flag byte, the escaped payload and its CRC-16, and a flag byte.
#pragma once
#include <stdint.h>

namespace frames {

// Hands on at most one whole frame with a good checksum, and drops everything else.
void poll(void (*receive)(const uint8_t *frame, uint8_t length));
bool hasRoom(uint8_t length);
void send(const uint8_t *payload, uint8_t length);

}  // namespace frames
