#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/backoff.hpp"
#include "processor/outputs/http/http_message.hpp"

namespace ratecount::outputs {

/// The retry policy, free of I/O: given a batch and the server's answers, it says what to send next.
///
/// A refused batch is halved repeatedly until the faulty line is found. Writing a point twice is harmless, so
/// it does not matter whether the server stored the good lines of a refused request. A line is dropped only
/// if the answer blames its content, or if the server has just accepted something else. No line is therefore
/// lost to a server or proxy that refuses everything.
class InfluxDelivery {
 public:
  struct Outcome {
    std::uint64_t written = 0;
    std::uint64_t rejected = 0;
    std::string_view lines;  ///< Those written or rejected. Valid until the next start().
    bool failed = false;     ///< The server takes no points now.
    Duration pause{};        ///< Before the next request.
  };

  explicit InfluxDelivery(bool can_create_database) : can_create_database_(can_create_database) {}

  /// Starts on a batch of lines that each end in a newline. The last batch must be done.
  void start(std::string lines);
  bool done() const { return pieces_.empty(); }

  /// Gives up the rest of the batch, and returns its number of lines.
  std::uint64_t abandon();

  /// True if the next request should create the database, and false if it should write body().
  bool creates_database() const { return step_ == Step::create_database; }
  std::string_view body() const { return step_ == Step::test_server ? known_good_line_ : pieces_.back(); }

  Outcome answered(const HttpResponse& response);

 private:
  enum class Step { write, test_server, create_database };

  Outcome accept_piece();
  Outcome narrow_down();
  Outcome fail(const HttpResponse& response);

  bool can_create_database_;
  std::string lines_;
  std::vector<std::string_view> pieces_;  ///< Of lines_, still to be sent; the last is next.
  Step step_ = Step::write;
  bool server_works_ = false;    ///< It passed a test, and no line was given up since.
  bool tried_creating_ = false;  ///< Since the last failure.
  std::string known_good_line_ = "# Does this server accept a write?\n";  ///< Later the last line accepted.
  Backoff backoff_;
};

std::uint64_t count_lines(std::string_view lines);

}  // namespace ratecount::outputs
