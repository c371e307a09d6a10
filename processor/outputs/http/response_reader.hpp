#pragma once

#include <memory>
#include <string_view>

#include "processor/outputs/http/http_message.hpp"

namespace ratecount::outputs {

/// Reads one HTTP response from the bytes of a connection, in bounded memory. Free of I/O.
class ResponseReader {
 public:
  ResponseReader();
  ~ResponseReader();

  /// Returns true once response() is final. It holds a failure if the bytes are not HTTP.
  bool feed(std::string_view bytes);

  /// The connection has ended for `cause`, which makes response() final. A status that came is kept.
  void end(std::string_view cause);

  const HttpResponse& response() const;
  bool got_bytes() const;
  /// Whether the connection can carry another request.
  bool reusable() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ratecount::outputs
