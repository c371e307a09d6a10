#include "processor/outputs/http/smtp_client.hpp"

#include <fmt/format.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include <utility>

#include "processor/outputs/http/curl_handle.hpp"

namespace ratecount::outputs {
namespace {

std::size_t give_mail(char* buffer, std::size_t size, std::size_t count, void* text) {
  std::string_view& unsent = *static_cast<std::string_view*>(text);
  const std::size_t given = unsent.copy(buffer, size * count);
  unsent.remove_prefix(given);
  return given;
}

int is_abandoned(void* stop, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
  return static_cast<const std::stop_token*>(stop)->stop_requested() ? 1 : 0;
}

/// libcurl's later QUIT overwrites the code that it reports, so the refusal is taken from the dialogue.
std::size_t note_refusal(char* line, std::size_t /*one*/, std::size_t size, void* code) {
  if (size >= 3 && (*line == '4' || *line == '5')) static_cast<std::string*>(code)->assign(line, 3);
  return size;
}

/// Never quotes the server, which may repeat the login.
SmtpOutcome judge_smtp(const CurlHandle& curl, CURLcode code, const std::string& refusal) {
  if (code == CURLE_OK) return {};
  if (code == CURLE_USE_SSL_FAILED) {
    return {
        "offers no STARTTLS, so nothing was sent. Choose its port for STARTTLS or smtps://. For a relay "
        "that needs no login, set starttls = false.",
        true};
  }
  if (code == CURLE_LOGIN_DENIED) return {"refuses the login. Check username and password.", true};
  if (refusal.empty()) {
    return {
        fmt::format("cannot be reached ({}). Check that it runs, its port, and whether that needs smtp:// "
                    "or smtps://.",
                    curl.explain(code))};
  }
  if (refusal.starts_with('4'))
    return {fmt::format("defers the mail with code {}. If this lasts, look at its log.", refusal)};
  return {
      fmt::format("refuses the mail with code {}. Check the addresses in from and to, and whether it needs "
                  "a login.",
                  refusal),
      true};
}

/// Like curl_easy_perform(), but a stop ends its waiting at once.
CURLcode perform_until(const std::stop_token& stop, const CurlHandle& curl) {
  const CurlMulti multi = make_curl_multi();
  const std::stop_callback wake(stop, [&multi] { curl_multi_wakeup(multi.get()); });
  curl_multi_add_handle(multi.get(), curl.get());
  int count = 0;
  while (curl_multi_perform(multi.get(), &count) == CURLM_OK && count > 0 && !stop.stop_requested())
    curl_multi_poll(multi.get(), nullptr, 0, 1000, nullptr);
  const CURLMsg* message = curl_multi_info_read(multi.get(), &count);
  const CURLcode outcome = message != nullptr ? message->data.result : CURLE_ABORTED_BY_CALLBACK;
  curl_multi_remove_handle(multi.get(), curl.get());
  return outcome;
}

SmtpOutcome hand_to_server(const SmtpSettings& settings, Duration timeout, const Mail& mail,
                           const std::stop_token& stop) {
  using Security = SmtpSettings::Security;
  std::string_view unsent = mail.message;
  std::string refusal;
  CurlList recipients;
  append(recipients, "<" + mail.to + ">");
  CurlHandle curl("smtp,smtps", settings.ca_file, timeout);
  const std::string scheme = settings.security == Security::tls ? "smtps://" : "smtp://";
  curl.set(CURLOPT_URL, (scheme + settings.authority).c_str());
  const bool logs_in = !settings.username.empty();
  if (logs_in || settings.security != Security::none) curl.set(CURLOPT_USE_SSL, long{CURLUSESSL_ALL});
  if (logs_in) {
    curl.set(CURLOPT_USERNAME, settings.username.c_str());
    curl.set(CURLOPT_PASSWORD, settings.password.c_str());
  }
  curl.set(CURLOPT_MAIL_FROM, ("<" + mail.from + ">").c_str());
  curl.set(CURLOPT_MAIL_RCPT, recipients.get());
  curl.set(CURLOPT_UPLOAD, 1L);
  curl.set(CURLOPT_READFUNCTION, &give_mail);
  curl.set(CURLOPT_READDATA, &unsent);
  curl.set(CURLOPT_HEADERFUNCTION, &note_refusal);
  curl.set(CURLOPT_HEADERDATA, &refusal);
  curl.set(CURLOPT_NOPROGRESS, 0L);
  curl.set(CURLOPT_XFERINFOFUNCTION, &is_abandoned);
  curl.set(CURLOPT_XFERINFODATA, &stop);
  curl.set(CURLOPT_FORBID_REUSE, 1L);  // So that QUIT is sent while the transfer can still be abandoned.
  return judge_smtp(curl, perform_until(stop, curl), refusal);
}

}  // namespace

SmtpClient::SmtpClient(boost::asio::io_context& io, SmtpSettings settings, Duration timeout)
    : io_(io), settings_(std::move(settings)), timeout_(timeout) {
  check_ca_file(settings_.ca_file);
}

void SmtpClient::send(Mail mail, Handler done) {
  done_ = std::make_shared<Handler>(std::move(done));
  thread_ =
      std::jthread([this, mail = std::move(mail), weak = std::weak_ptr(done_)](const std::stop_token& stop) {
        SmtpOutcome outcome;
        try {
          outcome = hand_to_server(settings_, timeout_, mail, stop);
        } catch (const std::exception& error) {
          outcome.failure = fmt::format("was not tried: {}", error.what());
        }
        boost::asio::post(io_, [weak, outcome] {
          if (const auto handler = weak.lock()) (*handler)(outcome);
        });
      });
}

}  // namespace ratecount::outputs
