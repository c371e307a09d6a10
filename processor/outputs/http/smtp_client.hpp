#pragma once

#include <functional>
#include <memory>
#include <string>
#include <thread>

#include "processor/outputs/http/smtp_settings.hpp"
#include "schemas/time.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs {

struct Mail {
  std::string from;
  std::string to;
  std::string message;  ///< The header and the body, with CRLF at each line's end.
};

struct SmtpOutcome {
  std::string failure;  ///< The cause and the remedy, to follow the server's name. Empty if it took the mail.
  bool refused = false;  ///< An early retry would meet the same answer.
};

/// Hands one mail at a time to a server. Use it on the loop's thread only. The work is done on a thread of
/// its own, because libcurl blocks while it waits for some of SMTP's answers.
class SmtpClient {
 public:
  using Handler = std::function<void(const SmtpOutcome&)>;

  /// Throws UserError if the CA file is unusable.
  SmtpClient(boost::asio::io_context& io, SmtpSettings settings, Duration timeout = std::chrono::seconds{60});

  /// Calls `done` later, once, unless this is destroyed first. Destruction abandons the mail within a second.
  void send(Mail mail, Handler done);

 private:
  boost::asio::io_context& io_;
  const SmtpSettings settings_;
  const Duration timeout_;
  std::shared_ptr<Handler> done_;
  std::jthread thread_;  ///< Last, so that it ends first.
};

}  // namespace ratecount::outputs
