#include "processor/tools/simulation/random.hpp"

#include <cmath>
#include <numbers>

namespace ratecount::tools {

SeededRandom SeededRandom::fork(std::uint64_t label) const {
  return SeededRandom(SeededRandom(SeededRandom(state_).bits() ^ label).bits());
}

std::uint64_t SeededRandom::bits() {
  std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15U;
  mixed = (mixed ^ mixed >> 30U) * 0xBF58476D1CE4E5B9U;
  mixed = (mixed ^ mixed >> 27U) * 0x94D049BB133111EBU;
  return mixed ^ mixed >> 31U;
}

double SeededRandom::uniform() { return (static_cast<double>(bits() >> 12U) + 0.5) * 0x1p-52; }

double SeededRandom::exponential() { return -portable_log(uniform()); }

double SeededRandom::normal(double mean, double deviation) {
  while (true) {  // Marsaglia's polar method.
    const double x = uniform(-1, 1);
    const double y = uniform(-1, 1);
    const double square = x * x + y * y;
    if (square > 0 && square < 1) return mean + deviation * x * std::sqrt(-2 * portable_log(square) / square);
  }
}

double SeededRandom::lognormal(double median, double spread) {
  return median * portable_exp(normal(0, spread));
}

double portable_log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  // log m = 2 artanh((m - 1) / (m + 1)), by its series.
  const double z = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int odd = 17; odd > 0; odd -= 2) sum = sum * z * z + 1.0 / odd;
  return 2 * z * sum + exponent * std::numbers::ln2;
}

double portable_exp(double x) {
  const double twos = std::round(x / std::numbers::ln2);
  const double rest = x - twos * std::numbers::ln2;
  double sum = 1;
  for (int term = 12; term > 0; --term) sum = 1 + sum * rest / term;
  return std::ldexp(sum, static_cast<int>(twos));
}

}  // namespace ratecount::tools
