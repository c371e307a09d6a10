#pragma once

#include <string_view>

namespace ratecount::tools {

// Each of these throws a UserError that names the form and the way to convert it, or returns if it does not
// know the form. `start` is the file's first bytes, and `name` stands for the file.

/// Databases, archives, other capture formats and office files, known by their first bytes.
void refuse_binary_form(std::string_view start, std::string_view name);

/// The printed output of capture tools, markup and other bytes. For text in which no table was found.
void refuse_text_form(std::string_view start, std::string_view name);

}  // namespace ratecount::tools
