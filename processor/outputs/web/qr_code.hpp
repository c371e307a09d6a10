#pragma once

#include <string>
#include <string_view>

namespace ratecount {

/// The addresses of one site's head-count forms.
class FormLinks {
 public:
  /// `page` is where phones find the live page. A token goes into the fragment, which browsers do not send.
  /// Throws UserError.
  FormLinks(std::string_view page, std::string_view site, std::string_view token);

  std::string of(std::string_view area) const;

 private:
  std::string before_area_;
  std::string after_area_;
};

struct QrCode {
  int size = 0;          ///< Modules along each side, without the quiet zone.
  std::string svg_path;  ///< Outlines the dark modules, each of which is one unit wide.
};

/// Throws std::runtime_error if the text is too long for a QR code.
QrCode make_qr_code(const std::string& text);

}  // namespace ratecount
