#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

struct zip;

namespace ratecount::tools {

/// Names are without their prefix.
struct XmlElement {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::string text;
  std::vector<XmlElement> children;

  /// Empty if it is absent.
  std::string_view attribute(std::string_view key) const;
};

/// The XML files of a zip archive. They are parsed as they are unpacked, and within limits on their total
/// size, their nesting and the length of an element. Every error is a UserError.
class ZippedXml {
 public:
  using Visit = std::function<void(const XmlElement&)>;

  /// `name` stands for the file in messages.
  ZippedXml(std::string bytes, std::string name);
  ZippedXml(const ZippedXml&) = delete;
  ZippedXml& operator=(const ZippedXml&) = delete;

  bool has(const std::string& part) const;
  /// Visits the elements that `path` names with their parent, as in "sheets/sheet". A part may be absent.
  void each(const std::string& part, std::string_view path, const Visit& visit);
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  std::string bytes_;
  std::string name_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
};

}  // namespace ratecount::tools
