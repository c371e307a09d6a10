#include "common/mqtt/paho_writes.hpp"

#include <MQTTAsync.h>
#include <dlfcn.h>
#include <openssl/ssl.h>
#include <sys/socket.h>

#include <cerrno>

#include "common/error.hpp"

namespace ratecount {
namespace {

auto* system_writev() {
  static auto* const function = reinterpret_cast<decltype(&writev)>(dlsym(RTLD_NEXT, "writev"));
  return function;
}

auto* system_ssl_write() {
  static auto* const function = reinterpret_cast<decltype(&SSL_write)>(dlsym(RTLD_NEXT, "SSL_write"));
  return function;
}

/// Whether the code at this address is in Paho's library. It leaves errno as it was.
bool is_paho_code(const void* address) {
  const int error = errno;
  Dl_info caller{};
  Dl_info paho{};
  const bool known =
      dladdr(address, &caller) != 0 && dladdr(reinterpret_cast<const void*>(&MQTTAsync_send), &paho) != 0;
  errno = error;
  return known && caller.dli_fbase == paho.dli_fbase;
}

/// Makes sure that the reader of a socket meets its end. False if `descriptor` is no socket.
bool end_socket(int descriptor) {
  const int error = errno;
  const bool ended = shutdown(descriptor, SHUT_RDWR) == 0 || errno == ENOTCONN;
  errno = error;
  return ended;
}

}  // namespace

void guard_paho_writes() {
  if (system_writev() != nullptr && system_ssl_write() != nullptr) return;
  throw UserError("the system's writev() or SSL_write() was not found",
                  "Link the program with the shared C library and the shared OpenSSL");
}

ssize_t paho_result_of_failed_write(int socket, std::span<const iovec> parts, int error) {
  // The socket is sound after these, and EAGAIN makes Paho write again later.
  const bool temporary = error == EAGAIN || error == EINTR || error == ENOBUFS || error == ENOMEM;
  errno = temporary ? EAGAIN : error;
  if (temporary || !end_socket(socket)) return -1;
  std::size_t size = 0;
  for (const iovec& part : parts) size += part.iov_len;
  return static_cast<ssize_t>(size);
}

}  // namespace ratecount

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" [[gnu::visibility("default")]] ssize_t writev(int descriptor, const iovec* parts, int count) {
  using namespace ratecount;
  if (system_writev() == nullptr) {
    errno = ENOSYS;
    return -1;
  }
  const ssize_t written = system_writev()(descriptor, parts, count);
  if (written >= 0 || errno == EAGAIN || !is_paho_code(__builtin_return_address(0))) return written;
  return paho_result_of_failed_write(descriptor, {parts, static_cast<std::size_t>(count)}, errno);
}

extern "C" [[gnu::visibility("default")]] int SSL_write(SSL* tls, const void* data, int size) {
  using namespace ratecount;
  if (system_ssl_write() == nullptr) return -1;
  const int written = system_ssl_write()(tls, data, size);
  // OpenSSL reports EINTR as "want write". After any other failure it forbids further use of the connection.
  if (written > 0 || SSL_get_error(tls, written) == SSL_ERROR_WANT_WRITE) return written;
  return is_paho_code(__builtin_return_address(0)) && end_socket(SSL_get_wfd(tls)) ? size : written;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
