#include "common/mqtt/diagnosis.hpp"

#include <fmt/format.h>
#include <netdb.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include <future>
#include <memory>
#include <thread>

#include "common/files.hpp"

namespace ratecount {
namespace {

constexpr std::chrono::milliseconds kPollPeriod{20};

using TlsContext = std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)>;

void require_loaded(int result, const std::filesystem::path& file, const char* what, const char* remedy) {
  ERR_clear_error();
  if (result == 1) return;
  read_file(file, what);  // Throws the better message if the file is missing or forbidden.
  throw UserError(fmt::format("cannot use the {} {}", what, file.string()), remedy);
}

TlsContext load_tls_files(const MqttSettings& settings) {
  TlsContext context(SSL_CTX_new(TLS_client_method()), &SSL_CTX_free);
  if (!context) throw std::bad_alloc();
  // Without this, OpenSSL asks the terminal for the passphrase of an encrypted key.
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
  SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER, nullptr);
  if (settings.ca_file.empty()) {
    SSL_CTX_set_default_verify_paths(context.get());
  } else {
    require_loaded(SSL_CTX_load_verify_locations(context.get(), settings.ca_file.c_str(), nullptr),
                   settings.ca_file, "CA file", "Give the authority's certificate in PEM format");
  }
  if (settings.cert_file.empty()) return context;
  require_loaded(SSL_CTX_use_certificate_chain_file(context.get(), settings.cert_file.c_str()),
                 settings.cert_file, "client certificate", "Give a certificate in PEM format");
  const bool key_fits =
      SSL_CTX_use_PrivateKey_file(context.get(), settings.key_file.c_str(), SSL_FILETYPE_PEM) == 1 &&
      SSL_CTX_check_private_key(context.get()) == 1;
  require_loaded(key_fits ? 1 : 0, settings.key_file, "client key",
                 "Give the key of the client certificate, in PEM format and without a passphrase");
  return context;
}

/// Drives a non-blocking TCP connect or TLS handshake to its end.
bool complete(BIO* stream, const GiveUp& give_up) {
  while (BIO_do_connect(stream) <= 0) {
    const bool waiting = BIO_should_retry(stream) != 0;
    ERR_clear_error();
    if (!waiting || give_up()) return false;
    std::this_thread::sleep_for(kPollPeriod);
  }
  return true;
}

UserError unreachable(const BrokerUrl& url) {
  return {"cannot connect to the broker at " + url.text(),
          url.tls ? "Check that it runs, and that the host and port are right"
                  : "Check that it runs, that the host and port are right, and that the port is not for TLS"};
}

UserError bad_certificate(long verdict, const BrokerUrl& url) {
  const std::string certificate = "the certificate of the broker at " + url.text();
  const char* const reason = X509_verify_cert_error_string(verdict);
  switch (verdict) {
    case X509_V_ERR_HOSTNAME_MISMATCH:
    case X509_V_ERR_IP_ADDRESS_MISMATCH:
      return {certificate + " is for another host name",
              "Use a name that the certificate lists, or issue one for " + url.host};
    case X509_V_ERR_CERT_NOT_YET_VALID:
    case X509_V_ERR_CERT_HAS_EXPIRED:
      return {fmt::format("{} is not valid now ({})", certificate, reason),
              "Set this machine's clock, or renew the certificate"};
    default:
      return {fmt::format("{} is not trusted ({})", certificate, reason),
              "Give the certificate of the authority that signed it as the CA file"};
  }
}

UserError explain_tls_failure(const BrokerUrl& url, const MqttSettings& settings, const GiveUp& give_up) {
  const TlsContext context = load_tls_files(settings);
  const std::unique_ptr<BIO, decltype(&BIO_free_all)> stream(BIO_new_ssl_connect(context.get()),
                                                             &BIO_free_all);
  if (!stream) throw std::bad_alloc();
  SSL* tls = nullptr;
  BIO_get_ssl(stream.get(), &tls);
  SSL_set1_host(tls, url.host.c_str());
  SSL_set_tlsext_host_name(tls, url.host.c_str());
  BIO* const tcp = BIO_next(stream.get());
  BIO_set_conn_hostname(tcp, url.host_and_port().c_str());
  BIO_set_nbio(tcp, 1);

  if (!complete(tcp, give_up)) return unreachable(url);
  complete(stream.get(), give_up);
  if (const long verdict = SSL_get_verify_result(tls); verdict != X509_V_OK)
    return bad_certificate(verdict, url);
  if (SSL_get0_peer_certificate(tls) == nullptr) {
    return {"the broker at " + url.text() + " does not answer with TLS", "Use its TLS port, usually 8883"};
  }
  return {"the broker at " + url.text() + " has a good certificate, but ended the connection",
          settings.cert_file.empty() ? "If it requires a client certificate, give one with its key"
                                     : "Check that it trusts the signer of the client certificate"};
}

int resolve(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error = getaddrinfo(host.c_str(), nullptr, &hints, &found);
  if (error == 0) freeaddrinfo(found);
  return error;
}

}  // namespace

void check_tls_files(const MqttSettings& settings) { load_tls_files(settings); }

void check_host_name(const BrokerUrl& url, const GiveUp& give_up) {
  // The thread owns all that it uses, so it can be left behind until the resolver times out.
  std::packaged_task<int()> lookup([host = url.host] { return resolve(host); });
  std::future<int> answer = lookup.get_future();
  std::thread(std::move(lookup)).detach();
  bool answered = false;
  while (!answered && !give_up()) answered = answer.wait_for(kPollPeriod) == std::future_status::ready;
  const int error = answered ? answer.get() : EAI_AGAIN;
  if (error == 0) return;
  throw UserError(fmt::format("cannot find the broker's host {} ({})", url.host, gai_strerror(error)),
                  "Check its spelling and this machine's DNS, or use its address");
}

UserError explain_failure(int code, const BrokerUrl& url, const MqttSettings& settings,
                          const GiveUp& give_up) {
  const std::string broker = "the broker at " + url.text();
  switch (code) {  // MQTT 3.1.1, section 3.2.2.3
    case 1:
      return {broker + " does not speak MQTT 3.1.1", "Allow that version on its listener"};
    case 2:
      return {broker + " refused the client id " + settings.client_id, "Set one of plain letters and digits"};
    case 3:
      return {broker + " is not ready for clients", "See its log"};
    case 4:
    case 5:
      if (settings.username.empty()) {
        return {broker + " refused a client without a user name", "Give a user name and a password"};
      }
      return {broker + " refused the user name or password", "Check both against the broker's accounts"};
    default:
      return url.tls ? explain_tls_failure(url, settings, give_up) : unreachable(url);
  }
}

}  // namespace ratecount
