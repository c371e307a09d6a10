#include "processor/outputs/http/curl_handle.hpp"

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/x509_vfy.h>

#include <cstdlib>
#include <new>
#include <system_error>

#include "common/error.hpp"
#include "common/time_text.hpp"

namespace ratecount::outputs {
namespace {

/// Never undone, because an abandoned name lookup may outlive every handle.
void start_curl() { [[maybe_unused]] static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT); }

template <class Resource>
Resource* allocated(Resource* resource) {
  if (resource == nullptr) throw std::bad_alloc();
  return resource;
}

}  // namespace

void append(CurlList& list, const std::string& line) {
  curl_slist* const head = allocated(curl_slist_append(list.get(), line.c_str()));
  if (!list) list.reset(head);
}

CurlMulti make_curl_multi() {
  start_curl();
  return CurlMulti(allocated(curl_multi_init()));
}

void check_ca_file(const std::filesystem::path& ca_file) {
  if (ca_file.empty()) return;
  const std::unique_ptr<X509_STORE, ReleaseWith<X509_STORE_free>> store(allocated(X509_STORE_new()));
  if (X509_STORE_load_file(store.get(), ca_file.c_str()) == 1) return;
  ERR_clear_error();
  throw UserError(fmt::format("cannot load a certificate from the CA file {}", ca_file.string()),
                  "Check the path, its permissions, and that the file is in PEM format");
}

CurlHandle::CurlHandle(const char* protocols, const std::filesystem::path& ca_file, Duration timeout)
    : timeout_(timeout) {
  check_ca_file(ca_file);
  start_curl();
  handle_.reset(allocated(curl_easy_init()));
  set(CURLOPT_PROTOCOLS_STR, protocols);
  set(CURLOPT_PROXY, "");
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_QUICK_EXIT, 1L);  // Otherwise cancelling waits for a name lookup.
  set(CURLOPT_TIMEOUT_MS, static_cast<long>(timeout / std::chrono::milliseconds{1}));
  set(CURLOPT_ERRORBUFFER, detail_.data());
  set(CURLOPT_SSLVERSION, long{CURL_SSLVERSION_TLSv1_2});
  // The two variables are OpenSSL's way to move the system's authorities, which libcurl does not follow.
  const char* const bundle = ca_file.empty() ? std::getenv("SSL_CERT_FILE") : ca_file.c_str();
  if (bundle != nullptr) set(CURLOPT_CAINFO, bundle);
  set(CURLOPT_CAPATH, ca_file.empty() ? std::getenv("SSL_CERT_DIR") : nullptr);
}

long CurlHandle::number(CURLINFO which) const {
  long value = 0;
  curl_easy_getinfo(get(), which, &value);
  return value;
}

std::string CurlHandle::explain(CURLcode code) const {
  switch (code) {
    case CURLE_OPERATION_TIMEDOUT:
      return "no answer within " + format_duration(timeout_);
    case CURLE_COULDNT_RESOLVE_HOST:
      return "the host name is unknown";
    case CURLE_COULDNT_CONNECT: {
      const int error = static_cast<int>(number(CURLINFO_OS_ERRNO));
      return error != 0 ? std::generic_category().message(error) : "no connection can be made";
    }
    case CURLE_PEER_FAILED_VERIFICATION:
      return fmt::format(
          "the server's certificate is refused: {}; use a host name that it lists, and ca_file for a private "
          "authority",
          detail_.data());
    case CURLE_SSL_CONNECT_ERROR:
      return "TLS failed; check that the server speaks TLS 1.2 or later on this port";
    case CURLE_GOT_NOTHING:
    case CURLE_SEND_ERROR:
    case CURLE_RECV_ERROR:
      return "the connection ended without an answer";
    default:
      return curl_easy_strerror(code);
  }
}

}  // namespace ratecount::outputs
