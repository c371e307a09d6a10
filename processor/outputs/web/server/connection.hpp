#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/serializer.hpp>
#include <boost/beast/http/string_body.hpp>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "common/log.hpp"
#include "processor/outputs/web/server/web_server.hpp"

namespace ratecount::outputs {

class WebConnection;

/// What the connections of one server share.
struct WebShared {
  Routes& routes;
  WebLimits limits;
  std::set<WebConnection*> connections;
  std::size_t unsent_bytes = 0;
  ThrottledLog failures;
};

/// One client: reads a request, writes its answer, and repeats. Its pending operations keep it alive.
class WebConnection : public std::enable_shared_from_this<WebConnection> {
 public:
  WebConnection(boost::asio::ip::tcp::socket socket, std::shared_ptr<WebShared> shared);
  WebConnection(const WebConnection&) = delete;
  WebConnection& operator=(const WebConnection&) = delete;
  ~WebConnection();

  void read_request();
  /// False while it only waits, after an answer, for a request that may never come.
  bool busy() const {
    return socket_.is_open() && (!answered_ || serializer_ || (parser_ && parser_->got_some()));
  }
  /// After this it never touches the routes or the results.
  void close();

 private:
  bool is_about_rooms() const;
  void on_header(boost::system::error_code error);
  void on_read(boost::system::error_code error);
  void on_request();
  WebResponse answer();
  void refuse(unsigned status, std::uint64_t& counter, const std::string& message);
  void respond(WebResponse response);
  void write_piece();
  /// Has the response's worker make the next piece.
  void fetch_piece();
  void on_piece(WebResponse response, const std::string& failure);
  void on_written(boost::system::error_code error);
  void hold_bytes(std::size_t bytes);
  void discard_input();
  void close_after(Duration time);

  boost::asio::ip::tcp::socket socket_;
  boost::asio::steady_timer deadline_;
  std::shared_ptr<WebShared> shared_;
  std::string client_;  ///< Its IP address.
  boost::beast::flat_buffer input_;
  std::optional<boost::beast::http::request_parser<boost::beast::http::string_body>> parser_;
  WebResponse response_;
  boost::beast::http::response<boost::beast::http::buffer_body> message_;
  std::optional<boost::beast::http::response_serializer<boost::beast::http::buffer_body>> serializer_;
  bool answered_ = false;
  std::size_t held_bytes_ = 0;  ///< This connection's part of WebShared::unsent_bytes.
};

}  // namespace ratecount::outputs
