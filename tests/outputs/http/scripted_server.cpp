#include "tests/outputs/http/scripted_server.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include <boost/asio/executor_work_guard.hpp>

#include <array>

#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

bool await_input(const std::stop_token& stop, const Descriptor& socket) {
  pollfd watched{.fd = socket.get(), .events = POLLIN};
  while (!stop.stop_requested()) {
    if (poll(&watched, 1, 10) > 0) return true;
  }
  return false;
}

std::optional<SeenRequest> whole_request(const std::string& bytes) {
  constexpr std::string_view kLength = "Content-Length: ";
  const std::size_t blank = bytes.find("\r\n\r\n");
  if (blank == std::string::npos) return {};
  const std::size_t length = std::stoul(bytes.substr(bytes.find(kLength) + kLength.size(), 12));
  if (bytes.size() < blank + 4 + length) return {};
  return SeenRequest{.head = bytes.substr(0, blank + 2), .body = bytes.substr(blank + 4)};
}

}  // namespace

ScriptedReply reply(int status, const std::string& body, const std::string& headers) {
  return {fmt::format("HTTP/1.1 {} Scripted\r\n{}Content-Length: {}\r\n\r\n{}", status, headers, body.size(),
                      body)};
}

ScriptedServer::ScriptedServer(Script script)
    : script_(std::move(script)), thread_([this](const std::stop_token& stop) {
        for (int connection = 1; await_input(stop, listener_); ++connection) {
          serve(stop, opened(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC), "accept"), connection);
        }
      }) {}

ScriptedServer::ScriptedServer(const std::vector<ScriptedReply>& replies)
    : ScriptedServer([replies](const SeenRequest&, std::size_t earlier) {
        return replies[std::min(earlier, replies.size() - 1)];
      }) {}

void ScriptedServer::serve(const std::stop_token& stop, const Descriptor& client, int connection) {
  std::string bytes;
  std::array<char, 65536> block{};
  while (await_input(stop, client)) {
    const ssize_t size = recv(client.get(), block.data(), block.size(), 0);
    if (size <= 0) return;
    std::optional<SeenRequest> request = whole_request(bytes.append(block.data(), size));
    if (!request) continue;
    bytes.clear();
    request->connection = connection;
    std::unique_lock lock(mutex_);
    const ScriptedReply answer = script_(*request, requests_.size());
    requests_.push_back(*request);
    lock.unlock();
    send(client.get(), answer.bytes.data(), answer.bytes.size(), MSG_NOSIGNAL);
    if (answer.hang_up) return;
  }
}

std::vector<SeenRequest> ScriptedServer::requests() const {
  const std::scoped_lock lock(mutex_);
  return requests_;
}

std::vector<std::string> ScriptedServer::bodies() const {
  std::vector<std::string> bodies;
  for (const SeenRequest& request : requests()) bodies.push_back(request.body);
  return bodies;
}

bool run_until(boost::asio::io_context& io, const std::function<bool()>& condition) {
  io.restart();
  const auto keep_waiting = boost::asio::make_work_guard(io);
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    io.run_one_for(std::chrono::milliseconds{10});
  }
  return true;
}

}  // namespace ratecount::test
