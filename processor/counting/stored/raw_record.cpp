#include "processor/counting/stored/raw_record.hpp"

#include <algorithm>
#include <vector>

namespace ratecount::counting {

RawRecord::RawRecord(std::string_view bytes) {
  for (protozero::pbf_reader reader(bytes.data(), bytes.size()); reader.next();) {
    const Tag tag = reader.tag();
    const protozero::pbf_wire_type type = reader.wire_type();
    const protozero::data_view rest = reader.data();
    reader.skip();
    fields_.emplace(tag, Field{type, std::string(rest.data(), rest.size() - reader.length())});
  }
}

std::string RawRecord::bytes() const {
  std::string all;
  for (const auto& [tag, field] : fields_) {
    PackedRow().varint(protozero::tag_and_type(tag, field.type)).append_to(all);
    all += field.value;
  }
  return all;
}

void RawRecord::keep_only(std::initializer_list<Tag> tags) {
  std::erase_if(fields_, [tags](const auto& field) { return std::ranges::count(tags, field.first) == 0; });
}

void RawRecord::move(Tag from, Tag to) {
  fields_.erase(to);
  while (has(from)) {
    auto node = fields_.extract(fields_.lower_bound(from));
    node.key() = to;
    fields_.insert(std::move(node));
  }
}

void RawRecord::edit(Tag tag, const std::function<bool(RawRecord&)>& change) {
  std::vector<std::string> kept;
  for (const std::string& bytes : get<std::vector<std::string>>(tag)) {
    RawRecord inner(bytes);
    if (change(inner)) kept.push_back(inner.bytes());
  }
  set(tag, kept);
}

}  // namespace ratecount::counting
