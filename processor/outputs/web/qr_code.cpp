#include "processor/outputs/web/qr_code.hpp"

#include <fmt/format.h>
#include <qrencode.h>

#include <boost/url/parse.hpp>
#include <memory>
#include <stdexcept>

#include "common/error.hpp"
#include "processor/outputs/http/url.hpp"

namespace ratecount::outputs {

FormLinks::FormLinks(std::string_view page, std::string_view site) {
  const auto url = boost::urls::parse_absolute_uri(page);
  const bool web = url && (url->scheme_id() == boost::urls::scheme::http ||
                           url->scheme_id() == boost::urls::scheme::https);
  if (!web || url->encoded_host().empty() || url->has_userinfo() || url->has_query()) {
    throw UserError("the page's address is not a plain web address",
                    "Write it like http://192.168.1.20:8080/");
  }
  before_area_ =
      fmt::format("{}{}?site={}&area=", page, page.ends_with('/') ? "" : "/", percent_encode(site));
  // With the longest area name and a key, this still fits the largest code.
  constexpr std::size_t kMaxBytes = 1000;
  if (before_area_.size() > kMaxBytes) {
    throw UserError("the page's address is too long for a QR code", "Use a shorter one");
  }
}

std::string FormLinks::of(std::string_view area, std::string_view key) const {
  return fmt::format("{}{}&view=count{}{}", before_area_, percent_encode(area),
                     key.empty() ? "" : "#key=", key);
}

QrCode make_qr_code(const std::string& text) {
  const std::unique_ptr<QRcode, decltype(&QRcode_free)> symbol(
      QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_M), QRcode_free);
  if (!symbol) throw std::runtime_error("the text does not fit a QR code");
  QrCode code{.size = symbol->width};
  const auto is_dark = [&](int x, int y) {
    return x < code.size && (symbol->data[y * code.size + x] & 1U) != 0;
  };
  for (int y = 0; y < code.size; ++y) {
    for (int x = 0; x < code.size; ++x) {
      const int start = x;
      while (is_dark(x, y)) ++x;
      if (x > start) code.svg_path += fmt::format("M{0} {1}h{2}v1h-{2}z", start, y, x - start);
    }
  }
  return code;
}

}  // namespace ratecount::outputs
