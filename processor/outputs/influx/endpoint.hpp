#pragma once

#include <string>
#include <string_view>

#include "processor/outputs/http/http_message.hpp"
#include "processor/outputs/http/url.hpp"
#include "processor/outputs/influx/settings.hpp"

namespace ratecount::outputs {

/// Whether InfluxDB 3 cannot create the database, which is no fault of the points.
bool has_too_many_databases(const HttpResponse& response);

/// All that differs between the versions of InfluxDB: where requests go and how they are authorised.
class InfluxEndpoint {
 public:
  /// Throws UserError if the settings are bad.
  explicit InfluxEndpoint(InfluxSettings settings);

  const Url& server() const { return server_; }
  HttpRequest write(std::string_view lines) const;

  /// True only for 1.x. Version 3 creates the database itself, and a bucket in 2.x needs an administrator.
  bool can_create_database() const { return version_ == 1; }
  HttpRequest create_database() const;

  /// The cause of a failed write and its remedy, for logs and the status page.
  std::string explain(const HttpResponse& response) const;
  /// The same for one point that was refused for what it holds.
  std::string explain_rejection(std::string_view measurement, const HttpResponse& response) const;

 private:
  /// The start of an answer's body in ASCII, with any secret that it echoes removed.
  std::string quote(const HttpResponse& response) const;
  std::string write_target() const;
  std::string remedy(const HttpResponse& response) const;

  InfluxSettings settings_;
  int version_;
  Url server_;
  std::string prefix_;      ///< The URL's path, without a final slash.
  std::string credential_;  ///< What follows the scheme in the Authorization header.
  std::string authorization_;
};

}  // namespace ratecount::outputs
