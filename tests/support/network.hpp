#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "tests/support/process.hpp"
#include "tests/support/system_calls.hpp"

namespace ratecount::test {

/// A loopback port, free for TCP and UDP, that no other test gets while this program runs.
std::uint16_t free_port();

/// Listens on the port. Until someone accepts, clients connect and then hear nothing.
Descriptor listen_on(std::uint16_t port);

/// Throws if nothing listens on the port.
Descriptor connect_to(std::uint16_t port);

bool accepts_connections(std::uint16_t port);

/// Waits until the server accepts connections. Throws with its output if it ends first.
void wait_for_server(Process& server, std::uint16_t port);

using HttpHeaders = std::map<std::string, std::string>;

struct HttpReply {
  int status = 0;       ///< 0 if nothing answered.
  HttpHeaders headers;  ///< With names in lower case.
  std::string body;
};

/// One request to 127.0.0.1. `target` is the path with its query.
HttpReply http_get(std::uint16_t port, std::string_view target, const HttpHeaders& headers = {});
HttpReply http_post(std::uint16_t port, std::string_view target, std::string_view body,
                    const HttpHeaders& headers = {});
HttpReply http_delete(std::uint16_t port, std::string_view target, const HttpHeaders& headers = {});

std::string url_encode(std::string_view text);

}  // namespace ratecount::test
