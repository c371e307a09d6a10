#pragma once

#include <boost/asio/io_context.hpp>

#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "tests/support/network.hpp"

namespace ratecount::test {

struct SeenRequest {
  std::string head;  ///< The request line and the headers.
  std::string body;
  int connection = 0;  ///< Counted from 1.
};

struct ScriptedReply {
  std::string bytes;  ///< None makes the client wait.
  bool hang_up = false;
};

/// `headers` are whole lines.
ScriptedReply reply(int status, const std::string& body = "", const std::string& headers = "");

/// An HTTP server on loopback for answers that no installable server gives on demand.
/// It serves one connection at a time, on a thread of its own.
class ScriptedServer {
 public:
  /// Also gets the number of earlier requests.
  using Script = std::function<ScriptedReply(const SeenRequest&, std::size_t)>;

  explicit ScriptedServer(Script script);
  /// Gives the replies in turn, and then the last one again.
  explicit ScriptedServer(const std::vector<ScriptedReply>& replies);

  std::uint16_t port() const { return port_; }
  std::string url() const { return "http://127.0.0.1:" + std::to_string(port_); }
  std::vector<SeenRequest> requests() const;
  std::vector<std::string> bodies() const;

 private:
  void serve(const std::stop_token& stop, const Descriptor& client, int connection);

  Script script_;
  std::uint16_t port_ = free_port();
  Descriptor listener_ = listen_on(port_);
  mutable std::mutex mutex_;
  std::vector<SeenRequest> requests_;
  std::jthread thread_;
};

/// Runs the loop until the condition holds; false if it never did.
[[nodiscard]] bool run_until(boost::asio::io_context& io, const std::function<bool()>& condition);

}  // namespace ratecount::test
