#include "proxy/protocol/encoding.hpp"

#include <fmt/core.h>

#include <limits>
#include <nlohmann/json.hpp>
#include <utility>

#include "common/text/printable.hpp"

namespace fedsim::protocol {
namespace {

using Value = nlohmann::json;

constexpr int kDeepestNesting = 16;

template <class Item>
Value value_of(Item& item);

struct KeyWriter {
  template <class Item>
  KeyWriter& operator()(const char* name, Item& item) {
    object[name] = value_of(item);
    return *this;
  }
  template <class Item>
  KeyWriter& optional(const char* name, Item& item) {
    return item == Item{} ? *this : (*this)(name, item);
  }
  template <class Item>
  KeyWriter& optional(const char* name, std::optional<Item>& item) {
    return item ? (*this)(name, *item) : *this;
  }

  Value object = Value::object();
};

template <class Item>
Value value_of(Item& item) {
  if constexpr (std::is_same_v<Item, Time>) {
    return to_seconds(item);
  } else if constexpr (std::is_arithmetic_v<Item> || std::is_same_v<Item, std::string>) {
    return item;
  } else if constexpr (requires { item.size(); }) {
    Value list = Value::array();
    for (auto& each : item) {
      list.push_back(value_of(each));
    }
    return list;
  } else {
    KeyWriter writer;
    item.keys(writer);
    return std::move(writer.object);
  }
}

/// A value of a message, and the way to it.
struct Spot {
  const Value& value;
  const Spot* parent = nullptr;
  const char* key = nullptr;
  std::size_t position = 0;

  [[nodiscard]] std::string path() const {
    if (parent == nullptr) {
      return "message";
    }
    if (key == nullptr) {
      return fmt::format("{}[{}]", parent->path(), position);
    }
    return parent->parent == nullptr ? key : parent->path() + "." + key;
  }

  void require(bool is_right, std::string_view expected) const {
    if (!is_right) {
      // JSON would show an infinity as null.
      const std::string text = value.is_number_float()
                                   ? fmt::format("{}", value.get<double>())
                                   : value.dump(-1, ' ', false, Value::error_handler_t::replace);
      throw Violation(
          fmt::format("sent {} = {}, which should be {}", path(), printable(text), expected));
    }
  }

  /// No number of the protocol is negative.
  [[nodiscard]] double number(double most, std::string_view expected) const {
    require(value.is_number() && value.get<double>() >= 0 && value.get<double>() <= most, expected);
    return value.get<double>();
  }
};

template <class Item>
void read_spot(const Spot& spot, Item& item);

struct KeyReader {
  template <class Item>
  KeyReader& operator()(const char* name, Item& item) {
    if (!spot.value.contains(name)) {
      spot.require(false, fmt::format("a map with the key '{}'", name));
    }
    return optional(name, item);
  }
  template <class Item>
  KeyReader& optional(const char* name, Item& item) {
    if (const auto member = spot.value.find(name); member != spot.value.end()) {
      read_spot({*member, &spot, name}, item);
    }
    return *this;
  }

  const Spot& spot;
};

template <class Item>
void read_spot(const Spot& spot, Item& item) {
  if constexpr (std::is_same_v<Item, Time>) {
    item = from_seconds(spot.number(to_seconds(kNever), "a time in seconds"));
  } else if constexpr (std::is_same_v<Item, double>) {
    item = spot.number(std::numeric_limits<double>::max(), "a finite number of at least 0");
  } else if constexpr (std::is_same_v<Item, bool>) {
    spot.require(spot.value.is_boolean(), "true or false");
    item = spot.value.get<bool>();
  } else if constexpr (std::is_integral_v<Item>) {
    spot.require(spot.value.is_number_unsigned() &&
                     spot.value.get<std::uint64_t>() <= std::numeric_limits<Item>::max(),
                 sizeof(Item) == 4 ? "a whole number from 0 to 2^32 - 1"
                                   : "a whole number from 0 to 2^64 - 1");
    item = spot.value.get<Item>();
  } else if constexpr (std::is_same_v<Item, std::string>) {
    spot.require(spot.value.is_string(), "a text");
    item = spot.value.get<std::string>();
  } else if constexpr (requires { item.has_value(); }) {
    if (!spot.value.is_null()) {
      read_spot(spot, item.emplace());
    }
  } else if constexpr (requires { item.size(); }) {
    spot.require(spot.value.is_array(), "a list");
    item.resize(spot.value.size());
    for (std::size_t at = 0; at < item.size(); ++at) {
      read_spot({spot.value[at], &spot, nullptr, at}, item[at]);
    }
  } else {
    spot.require(spot.value.is_object(), "a map");
    KeyReader reader{spot};
    item.keys(reader);
  }
}

/// A first pass that builds nothing. The CBOR parser and `dump` recurse, and the parser reserves no
/// more than this pass has then seen.
struct NestingCheck : Value::json_sax_t {
  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(std::int64_t /*value*/) override { return true; }
  bool number_unsigned(std::uint64_t /*value*/) override { return true; }
  bool number_float(double /*value*/, const std::string& /*text*/) override { return true; }
  bool string(std::string& /*value*/) override { return true; }
  bool binary(Value::binary_t& /*value*/) override { return true; }
  bool key(std::string& /*name*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return ++depth <= kDeepestNesting; }
  bool end_object() override { return --depth >= 0; }
  bool start_array(std::size_t size) override { return start_object(size); }
  bool end_array() override { return end_object(); }
  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Value::exception& /*error*/) override {
    fault = position;
    return false;
  }

  int depth = 0;
  std::size_t fault = 0;
};

/// RFC 8949 allows no string of indefinite length inside another. The CBOR parser recurses into
/// them, and tells the first pass nothing of it.
bool nests_indefinite_strings(std::string_view cbor) {
  constexpr unsigned kOneByteFollows = 24;
  constexpr unsigned kIndefinite = 31;
  bool is_in_string = false;
  for (std::size_t at = 0; at < cbor.size();) {
    const auto head = static_cast<unsigned char>(cbor[at++]);
    const bool is_string = head >> 5 == 2 || head >> 5 == 3;
    std::uint64_t length = head & kIndefinite;
    if (length == kIndefinite) {
      if (std::exchange(is_in_string, is_string) && is_string) {
        return true;
      }
      continue;
    }
    if (length >= kOneByteFollows) {
      const std::string_view digits = cbor.substr(at, std::size_t{1} << (length - kOneByteFollows));
      at += digits.size();
      length = 0;
      for (const char digit : digits) {
        length = length << 8 | static_cast<unsigned char>(digit);
      }
    }
    at += is_string ? std::min<std::uint64_t>(length, cbor.size() - at) : 0;
  }
  return false;
}

Value parse_message(std::string_view bytes, Encoding encoding) {
  constexpr std::size_t kContextBytes = 40;
  const bool is_json = encoding == Encoding::kJson;
  if (!is_json && nests_indefinite_strings(bytes)) {
    throw Violation(fmt::format("sent a message that is not CBOR: {}", printable(bytes)));
  }
  NestingCheck check;
  if (Value::sax_parse(bytes, static_cast<Value::json_sax_t*>(&check),
                       is_json ? Value::input_format_t::json : Value::input_format_t::cbor)) {
    return is_json ? Value::parse(bytes) : Value::from_cbor(bytes);
  }
  const std::size_t fault = std::min(check.fault, bytes.size());
  throw Violation(fmt::format(
      "sent a message that is {}: {}{}",
      check.depth > kDeepestNesting ? "nested too deeply" : (is_json ? "not JSON" : "not CBOR"),
      fault > kContextBytes ? "..." : "",
      printable(bytes.substr(fault - std::min(fault, kContextBytes)))));
}

template <class... Kinds>
void read_message(const Spot& spot, std::variant<Kinds...>& message) {
  std::string type;
  KeyReader{spot}("type", type);
  const bool is_known =
      ((type == Kinds::kType && (read_spot(spot, message.template emplace<Kinds>()), true)) || ...);
  Spot{spot.value["type"], &spot, "type"}.require(is_known, "a type of the protocol");
}

}  // namespace

template <class Message>
std::string encode(Message message, Encoding encoding) {
  const Value value = std::visit(
      [](auto& kind) {
        Value object = value_of(kind);
        object["type"] = kind.kType;
        return object;
      },
      message);
  if (encoding == Encoding::kJson) {
    return value.dump(-1, ' ', false, Value::error_handler_t::replace);
  }
  std::string bytes;
  Value::to_cbor(value, bytes);
  return bytes;
}

template <class Message>
Message decode(std::string_view bytes, Encoding encoding) {
  const Value value = parse_message(bytes, encoding);
  Message message;
  read_message({value}, message);
  return message;
}

template std::string encode(Request, Encoding);
template std::string encode(Answer, Encoding);
template Request decode(std::string_view, Encoding);
template Answer decode(std::string_view, Encoding);

}  // namespace fedsim::protocol
