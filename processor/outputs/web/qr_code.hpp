#pragma once

#include <string>
#include <string_view>

namespace ratecount::outputs {

/// The addresses of one site's head-count forms.
class FormLinks {
 public:
  /// `page` is where phones find the live page. Throws UserError.
  FormLinks(std::string_view page, std::string_view site);

  /// A key goes into the fragment, which browsers do not send.
  std::string of(std::string_view area, std::string_view key) const;

 private:
  std::string before_area_;
};

struct QrCode {
  int size = 0;          ///< Modules along each side, without the quiet zone.
  std::string svg_path;  ///< Outlines the dark modules, each of which is one unit wide.
};

/// Throws std::runtime_error if the text is too long for a QR code.
QrCode make_qr_code(const std::string& text);

}  // namespace ratecount::outputs
