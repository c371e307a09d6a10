#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "processor/outputs/http/http_message.hpp"
#include "processor/outputs/http/url.hpp"

namespace boost::asio {
class io_context;
}

namespace ratecount::outputs {

struct HttpOptions {
  std::filesystem::path ca_file;                ///< Trusted in place of the system's authorities.
  Duration timeout = std::chrono::seconds{30};  ///< For a whole request, from name lookup to answer.
};

/// Posts to one server, one request at a time, over a connection that it keeps open. HTTPS checks the
/// certificate's chain and host name. It follows no redirect and uses no proxy. Use it on the loop's thread
/// only.
class HttpClient {
 public:
  using Handler = std::function<void(const HttpResponse&)>;

  /// Ignores the URL's target. Throws UserError if the CA file is unusable.
  HttpClient(boost::asio::io_context& io, const Url& server, const HttpOptions& options = {});
  ~HttpClient();

  /// Cancels any request under way and starts this one. Calls `done` later, once, unless it is cancelled. The
  /// server may get a request twice, because it is repeated if a reused connection turns out to be closed.
  void post(const HttpRequest& request, Handler done);

  /// Abandons the request at once, as destruction does. Only a name lookup runs on to its end.
  void cancel();
  bool busy() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ratecount::outputs
