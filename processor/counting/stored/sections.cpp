#include "processor/counting/stored/sections.hpp"

#include <algorithm>
#include <istream>
#include <ostream>

namespace ratecount::counting {
namespace {

constexpr unsigned kWireTypeBits = 3;
constexpr std::uint64_t kLengthDelimited = 2;

std::uint64_t read_varint(std::istream& in) {
  std::string bytes;
  do {
    const int byte = in.get();
    require_stored(byte != std::istream::traits_type::eof(), "it ends early");
    bytes += static_cast<char>(byte);
  } while ((bytes.back() & 0x80) != 0 && bytes.size() < protozero::max_varint_length);
  return ByteReader(bytes).varint();
}

}  // namespace

void write_section(std::ostream& out, Tag tag, std::string_view bytes) {
  std::string head;
  PackedRow().varint(tag << kWireTypeBits | kLengthDelimited).varint(bytes.size()).append_to(head);
  out << head << bytes;
}

void end_sections(std::ostream& out) { out.put('\0'); }

void read_sections(std::istream& in, const SectionVisitor& visit) {
  std::string bytes;
  for (std::uint64_t key = read_varint(in); key != 0; key = read_varint(in)) {
    require_stored(key % (1U << kWireTypeBits) == kLengthDelimited, "a section has the wrong type");
    read_exactly(in, read_varint(in), bytes);
    visit(narrow_stored<Tag>(key >> kWireTypeBits), bytes);
  }
}

void read_exactly(std::istream& in, std::uint64_t size, std::string& bytes) {
  constexpr std::uint64_t kPiece = 1U << 20U;
  bytes.clear();
  while (bytes.size() < size) {
    const auto piece = static_cast<std::size_t>(std::min(kPiece, size - bytes.size()));
    bytes.resize(bytes.size() + piece);
    in.read(&bytes[bytes.size() - piece], static_cast<std::streamsize>(piece));
    require_stored(!in.fail(), "it ends early");
  }
}

}  // namespace ratecount::counting
