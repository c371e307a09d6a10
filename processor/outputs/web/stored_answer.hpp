#pragma once

#include <functional>
#include <string>

#include "processor/history/archive.hpp"
#include "processor/outputs/web/http.hpp"

namespace ratecount::outputs {

/// Continues the response's body from the site's database, on the archive's thread. `write` is a
/// WebResponse::more that also takes the database. It must refer to nothing that the counting thread owns.
template <class Write>
WebResponse continued_from(history::Archive& archive, WebResponse response, Write write) {
  response.worker = [&archive](std::function<void()> job) { archive.post(std::move(job)); };
  response.more = [&archive, write = std::move(write)](std::string& out) mutable {
    bool more = false;
    archive.read([&](history::Database& database) {
      // After a repair it is run again, so a failed try must leave no trace.
      Write attempt = write;
      std::string piece;
      more = attempt(database, piece);
      write = std::move(attempt);
      out += piece;
    });
    return more;
  };
  return response;
}

}  // namespace ratecount::outputs
