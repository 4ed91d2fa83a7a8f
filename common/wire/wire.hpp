#pragma once

#include <algorithm>
#include <bit>
#include <cereal/cereal.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/chrono.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/memory.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/wire/enum_range.hpp"
#include "common/wire/version.hpp"

namespace fedsim {

// cereal archives over a string. Unlike cereal's own binary ones, they check a length against the
// bytes that are left before anything is allocated, and can copy a list of plain records at once.
// They also find a type's own `serialize` themselves: cereal's search for it made the compiler
// several times slower.

static_assert(std::endian::native == std::endian::little, "the wire format is little-endian");

/// A record of fixed-width fields with no padding.
template <class Record>
concept FlatRecord = std::is_trivially_copyable_v<Record>;

template <class Number>
concept WireNumber = std::is_arithmetic_v<Number>;

class WireWriter : public cereal::OutputArchive<WireWriter, cereal::AllowEmptyClassElision> {
 public:
  explicit WireWriter(std::string& bytes) : OutputArchive(this), bytes_(bytes) {}

  WireWriter& operator()(const auto&... values) {
    (write(values), ...);
    return *this;
  }

  void copy(const void* data, std::size_t size) {
    bytes_.append(static_cast<const char*>(data), size);
  }

  void flat(const FlatRecord auto& record) { copy(&record, sizeof record); }

  template <FlatRecord Record>
  void flat(const std::vector<Record>& records) {
    flat(std::uint64_t{records.size()});
    copy(records.data(), records.size() * sizeof(Record));
  }

 private:
  template <class Value>
  void write(const Value& value);

  std::string& bytes_;
};

class WireReader : public cereal::InputArchive<WireReader, cereal::AllowEmptyClassElision> {
 public:
  explicit WireReader(std::string_view bytes) : InputArchive(this), rest_(bytes) {}

  WireReader& operator()(auto&&... values) {
    (read(values), ...);
    return *this;
  }

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] std::size_t bytes_left() const { return rest_.size(); }

  void copy(void* data, std::size_t size) {
    require(size, 1);
    rest_.remove_prefix(rest_.copy(static_cast<char*>(data), size));
  }

  std::uint64_t read_count(std::size_t least_item_bytes) {
    std::uint64_t count = 0;
    flat(count);
    require(count, least_item_bytes);
    return count;
  }

  void flat(FlatRecord auto& record) { copy(&record, sizeof record); }

  template <FlatRecord Record>
  void flat(std::vector<Record>& records) {
    records.resize(read_count(sizeof(Record)));
    copy(records.data(), records.size() * sizeof(Record));
  }

 private:
  template <class Value>
  void read(Value& value);

  void require(std::uint64_t count, std::size_t item_bytes) const {
    if (count > rest_.size() / item_bytes) {
      throw RunError("a message is cut off");
    }
  }

  std::string_view rest_;
};

// These are found by name, as cereal's own for the standard containers are.

template <WireNumber Number>
void save(WireWriter& archive, const Number& number) {
  archive.flat(number);
}

template <WireNumber Number>
void load(WireReader& archive, Number& number) {
  std::conditional_t<std::is_same_v<Number, bool>, std::uint8_t, Number> stored{};
  archive.flat(stored);
  number = static_cast<Number>(stored);
}

template <class Size>
void save(WireWriter& archive, const cereal::SizeTag<Size>& tag) {
  archive.flat(std::uint64_t{tag.size});
}

template <class Size>
void load(WireReader& archive, cereal::SizeTag<Size>& tag) {
  tag.size = archive.read_count(1);
}

/// An item may be far larger than its bytes, so a list grows only as its items turn out to be
/// there.
template <class Item>
requires(!WireNumber<Item>) void load(WireReader& archive, std::vector<Item>& items) {
  constexpr std::size_t kTrustedGrowth = 8;
  const std::size_t count = archive.read_count(1);
  items.clear();
  items.reserve(std::min(count, kTrustedGrowth * archive.bytes_left() / sizeof(Item)));
  while (items.size() < count) {
    archive(items.emplace_back());
  }
}

/// cereal would hand out whatever it holds under a number, of any type. Here the deleter tells the
/// type, and a value gets its number only once it is whole, so that it cannot hold itself.
template <class Value>
void load(WireReader& archive, std::shared_ptr<Value>& pointer) {
  using Stored = std::remove_const_t<Value>;
  constexpr std::uint32_t kFirstUse = 0x80000000;
  std::uint32_t id = 0;
  archive(id);
  if ((id & kFirstUse) != 0) {
    const std::shared_ptr<Stored> fresh(new Stored(), std::default_delete<Stored>());
    archive(*fresh);
    archive.registerSharedPointer(id, fresh);
    pointer = fresh;
    return;
  }
  const std::shared_ptr<void> known = archive.getSharedPointer(id);
  if (known && std::get_deleter<std::default_delete<Stored>>(known) == nullptr) {
    throw RunError("a message is garbled: it refers to a value of another type");
  }
  pointer = std::static_pointer_cast<Stored>(known);
}

template <class Value>
void save(WireWriter& archive, const cereal::NameValuePair<Value>& pair) {
  archive(pair.value);
}

template <class Value>
void load(WireReader& archive, cereal::NameValuePair<Value>& pair) {
  archive(pair.value);
}

template <class Data>
void save(WireWriter& archive, const cereal::BinaryData<Data>& data) {
  archive.copy(data.data, data.size);
}

template <class Data>
void load(WireReader& archive, cereal::BinaryData<Data>& data) {
  archive.copy(data.data, data.size);
}

template <class Value>
void WireWriter::write(const Value& value) {
  auto& unchanged = const_cast<Value&>(value);  // One `serialize` reads and writes.
  if constexpr (WireNumber<Value> || std::is_enum_v<Value>) {
    flat(value);
  } else if constexpr (requires { unchanged.serialize(*this); }) {
    unchanged.serialize(*this);
  } else if constexpr (requires { value.save(*this); }) {
    value.save(*this);
  } else if constexpr (requires { save(*this, value); }) {
    save(*this, value);
  } else {
    serialize(*this, unchanged);
  }
}

template <class Value>
void WireReader::read(Value& value) {
  if constexpr (ChoiceEnum<Value>) {
    flat(value);
    if (static_cast<std::size_t>(value) > kLastChoice<Value>) {
      throw RunError("a message is garbled: it holds an unknown kind");
    }
  } else if constexpr (std::is_enum_v<Value>) {
    flat(value);
  } else if constexpr (requires { value.serialize(*this); }) {
    value.serialize(*this);
  } else if constexpr (requires { value.load(*this); }) {
    value.load(*this);
  } else if constexpr (requires { load(*this, value); }) {
    load(*this, value);
  } else {
    serialize(*this, value);
  }
}

template <class Message>
[[nodiscard]] std::string to_wire(const Message& message) {
  std::string bytes;
  WireWriter archive(bytes);
  archive(kWireVersion, message);
  return bytes;
}

/// Throws RunError unless the bytes are one whole message of this version.
template <class Message>
void from_wire(std::string_view bytes, Message& message) {
  WireReader archive(bytes);
  std::uint32_t version = 0;
  archive(version);
  if (version != kWireVersion) {
    throw RunError("a message has protocol version " + std::to_string(version) +
                   ", and this fedsim speaks version " + std::to_string(kWireVersion));
  }
  try {
    archive(message);
  } catch (const cereal::Exception& error) {
    throw RunError(std::string("a message is garbled: ") + error.what());
  }
  if (!archive.at_end()) {
    throw RunError("a message is longer than its content");
  }
}

template <class Message>
[[nodiscard]] Message from_wire(std::string_view bytes) {
  Message message{};
  from_wire(bytes, message);
  return message;
}

}  // namespace fedsim

CEREAL_SETUP_ARCHIVE_TRAITS(fedsim::WireReader, fedsim::WireWriter)
