#include "scenarios/load/yaml/packed_entries.hpp"

namespace fedsim {
namespace {

// A number takes a byte for every seven bits; the top bit says that more follow.
constexpr unsigned kMoreBytesFollow = 0x80;

void pack_number(std::size_t number, std::string& bytes) {
  for (; number >= kMoreBytesFollow; number /= kMoreBytesFollow) {
    bytes += static_cast<char>(number % kMoreBytesFollow + kMoreBytesFollow);
  }
  bytes += static_cast<char>(number);
}

std::size_t unpack_number(std::string_view& bytes) {
  const auto byte = static_cast<unsigned char>(bytes.front());
  bytes.remove_prefix(1);
  return byte < kMoreBytesFollow
             ? byte
             : byte - kMoreBytesFollow + kMoreBytesFollow * unpack_number(bytes);
}

void pack_node(const YamlNode& node, std::string& bytes) {
  pack_number(static_cast<std::size_t>(node.kind), bytes);
  pack_number(node.place.line, bytes);
  for (const std::string* text : {&node.key, &node.text}) {
    pack_number(text->size(), bytes);
    bytes += *text;
  }
  pack_number(node.children.size(), bytes);
  for (const YamlNode& child : node.children) {
    pack_node(child, bytes);
  }
}

void unpack_node(std::string_view& bytes, const std::string* source, YamlNode& node) {
  node.kind = static_cast<YamlNode::Kind>(unpack_number(bytes));
  node.place = {source, static_cast<std::uint32_t>(unpack_number(bytes))};
  for (std::string* text : {&node.key, &node.text}) {
    const std::size_t size = unpack_number(bytes);
    *text = bytes.substr(0, size);
    bytes.remove_prefix(size);
  }
  node.children.resize(unpack_number(bytes));
  for (YamlNode& child : node.children) {
    unpack_node(bytes, source, child);
  }
}

}  // namespace

void append_packed(YamlNode& list, const YamlNode& entry) {
  if (list.children.empty() || list.children.back().kind != YamlNode::Kind::kPackedEntries) {
    list.children.push_back({.kind = YamlNode::Kind::kPackedEntries, .place = entry.place});
  }
  pack_node(entry, list.children.back().text);
}

void visit_packed_entries(const YamlNode& packed, const std::function<void(YamlNode&)>& visit) {
  YamlNode entry;
  for (std::string_view bytes = packed.text; !bytes.empty();) {
    unpack_node(bytes, packed.place.source, entry);
    visit(entry);
  }
}

}  // namespace fedsim
