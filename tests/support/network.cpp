#include "tests/support/network.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <cctype>
#include <mutex>
#include <random>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace ratecount::test {
namespace {

Descriptor open_socket(int family, int type) {
  return opened(socket(family, type | SOCK_CLOEXEC, 0), "socket");
}

/// `call` is bind or connect.
bool at_loopback(int (*call)(int, const sockaddr*, socklen_t), const Descriptor& socket, std::uint16_t port) {
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  return call(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

/// An abstract socket's name is a lock among processes that the kernel frees when its owner ends.
bool claim_port(const Descriptor& claim, std::uint16_t port) {
  sockaddr_un address{AF_UNIX, {}};
  fmt::format("ratecount-test-port-{}", port).copy(address.sun_path + 1, sizeof address.sun_path - 1);
  return bind(claim.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

HttpReply parse_reply(const std::string& text) {
  const std::size_t head_end = text.find("\r\n\r\n");
  if (head_end == std::string::npos) return {};
  HttpReply reply{.body = text.substr(head_end + 4)};
  std::istringstream head(text.substr(0, head_end + 2));
  std::string name;
  std::string value;
  std::getline(head >> name >> reply.status, value);
  while (std::getline(head >> std::ws, name, ':') && std::getline(head, value, '\r')) {
    for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    reply.headers[name] = value.erase(0, value.find_first_not_of(' '));
  }
  return reply;
}

HttpReply http_request(std::uint16_t port, std::string_view method, std::string_view target,
                       HttpHeaders headers, std::string_view body) {
  const Descriptor socket = open_socket(AF_INET, SOCK_STREAM);
  const timeval timeout{std::chrono::duration_cast<std::chrono::seconds>(kPatience).count(), 0};
  setsockopt(socket.get(), SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
  if (!at_loopback(connect, socket, port)) return {};

  // With HTTP/1.0 the body is never chunked, and ends with the connection.
  std::string request = fmt::format("{} {} HTTP/1.0\r\n", method, target);
  headers.try_emplace("Host", fmt::format("127.0.0.1:{}", port));
  if (method == "POST") headers.try_emplace("Content-Length", std::to_string(body.size()));
  for (const auto& [name, value] : headers) request += fmt::format("{}: {}\r\n", name, value);
  request.append("\r\n").append(body);
  send(socket.get(), request.data(), request.size(), MSG_NOSIGNAL);

  std::string reply;
  std::array<char, 65536> block;
  for (ssize_t size = 0; (size = read(socket.get(), block.data(), block.size())) > 0;) {
    reply.append(block.data(), static_cast<std::size_t>(size));
  }
  return parse_reply(reply);
}

}  // namespace

std::uint16_t free_port() {
  static std::mutex mutex;
  static std::vector<Descriptor> claims;
  const std::scoped_lock lock(mutex);
  std::random_device random;
  // Below the range from which the kernel gives ports to clients.
  std::uniform_int_distribution<std::uint16_t> ports(20000, 32000);
  for (int attempt = 0; attempt < 1000; ++attempt) {
    const std::uint16_t port = ports(random);
    Descriptor claim = open_socket(AF_UNIX, SOCK_STREAM);
    if (claim_port(claim, port) && at_loopback(bind, open_socket(AF_INET, SOCK_STREAM), port) &&
        at_loopback(bind, open_socket(AF_INET, SOCK_DGRAM), port)) {
      claims.push_back(std::move(claim));
      return port;
    }
  }
  throw std::runtime_error("no loopback port is free");
}

Descriptor connect_to(std::uint16_t port) {
  Descriptor socket = open_socket(AF_INET, SOCK_STREAM);
  if (!at_loopback(connect, socket, port)) throw_errno("connect");
  return socket;
}

Descriptor listen_on(std::uint16_t port) {
  Descriptor socket = open_socket(AF_INET, SOCK_STREAM);
  const int on = 1;
  setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (!at_loopback(bind, socket, port) || listen(socket.get(), SOMAXCONN) != 0) throw_errno("listen");
  return socket;
}

bool accepts_connections(std::uint16_t port) {
  return at_loopback(connect, open_socket(AF_INET, SOCK_STREAM), port);
}

void wait_for_server(Process& server, std::uint16_t port) {
  if (wait_until([&] { return !server.running() || accepts_connections(port); }) && server.running()) return;
  throw std::runtime_error("the server did not start:\n" + server.err() + server.out());
}

HttpReply http_get(std::uint16_t port, std::string_view target, const HttpHeaders& headers) {
  return http_request(port, "GET", target, headers, {});
}

HttpReply http_post(std::uint16_t port, std::string_view target, std::string_view body,
                    const HttpHeaders& headers) {
  return http_request(port, "POST", target, headers, body);
}

HttpReply http_delete(std::uint16_t port, std::string_view target, const HttpHeaders& headers) {
  return http_request(port, "DELETE", target, headers, {});
}

std::string url_encode(std::string_view text) {
  std::string encoded;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    encoded += std::isalnum(byte) != 0 ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

}  // namespace ratecount::test
