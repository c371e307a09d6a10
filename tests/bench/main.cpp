// The loads and the peers that bench.py measures.

#include <cstdio>
#include <exception>
#include <map>

#include "tests/bench/jobs.hpp"

int main(int argc, char** argv) {
  using namespace ratecount::bench;
  try {
    const std::map<std::string, void (*)(const Arguments&)> jobs{
        {"libpcap", read_with_libpcap},   {"libtins", decode_with_libtins}, {"discard", discard_replay},
        {"unrelated", unrelated_traffic}, {"engine", campus_engine},        {"history", campus_history},
        {"sniffers", campus_sniffers},    {"year", year_of_history}};
    const Arguments arguments(argv + 1, argv + argc);
    jobs.at(arguments.at(0))({arguments.begin() + 1, arguments.end()});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "ratecount-bench: %s. Run it through tests/bench/run.sh.\n", error.what());
    return 1;
  }
}
