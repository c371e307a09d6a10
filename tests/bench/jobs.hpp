#pragma once

#include <string>
#include <vector>

namespace ratecount::bench {

using Arguments = std::vector<std::string>;

void read_with_libpcap(const Arguments& file);
void decode_with_libtins(const Arguments& file);
/// URL: takes a replay from the broker and throws it away.
void discard_replay(const Arguments& arguments);
/// PORT SECONDS: prints how many small messages a second pass through the broker.
void unrelated_traffic(const Arguments& arguments);

/// AREAS FRAMES_PER_AREA WINDOW DURATION: runs the engine alone, and prints its seconds of processor time.
void campus_engine(const Arguments& arguments);
/// CONFIG AREAS: leaves the state of a service that has run for a day, up to now.
void campus_history(const Arguments& arguments);
/// CONFIG good|none: leaves a database with a year of every area, with that calibration, up to two days ago.
void year_of_history(const Arguments& arguments);
/// PORT AREAS: plays the sniffers in real time, until it is killed.
void campus_sniffers(const Arguments& arguments);

}  // namespace ratecount::bench
