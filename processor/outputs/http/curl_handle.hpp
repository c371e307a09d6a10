#pragma once

#include <curl/curl.h>

#include <array>
#include <filesystem>
#include <memory>
#include <string>

#include "schemas/time.hpp"

namespace ratecount::outputs {

template <auto release>
struct ReleaseWith {
  void operator()(auto* resource) const { release(resource); }
};

using CurlList = std::unique_ptr<curl_slist, ReleaseWith<curl_slist_free_all>>;
using CurlMulti = std::unique_ptr<CURLM, ReleaseWith<curl_multi_cleanup>>;

void append(CurlList& list, const std::string& line);
CurlMulti make_curl_multi();

/// Throws UserError unless the path is empty or holds a certificate.
void check_ca_file(const std::filesystem::path& ca_file);

/// A libcurl transfer with the rules that hold for every protocol: it takes no proxy from the environment,
/// follows no redirect, and checks a certificate's chain and host name.
class CurlHandle {
 public:
  /// `ca_file` is trusted in place of the system's authorities. Throws UserError if it is unusable.
  CurlHandle(const char* protocols, const std::filesystem::path& ca_file, Duration timeout);
  CurlHandle(const CurlHandle&) = delete;
  CurlHandle& operator=(const CurlHandle&) = delete;

  CURL* get() const { return handle_.get(); }
  void set(CURLoption option, auto value) { curl_easy_setopt(get(), option, value); }
  long number(CURLINFO which) const;

  /// Why a transfer has failed. The words are the same at each try, and hold no path and no secret.
  std::string explain(CURLcode code) const;

 private:
  Duration timeout_;
  std::array<char, CURL_ERROR_SIZE> detail_{};
  std::unique_ptr<CURL, ReleaseWith<curl_easy_cleanup>> handle_;
};

}  // namespace ratecount::outputs
