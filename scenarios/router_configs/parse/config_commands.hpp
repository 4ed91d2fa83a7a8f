#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/router_configs/parse/router_draft.hpp"

namespace fedsim {

/// The part of a configuration that the next line belongs to.
struct ConfigSection {
  enum class Kind : std::uint8_t {
    kTop,
    kInterface,
    kBgp,
    kBgpIpv4,
    kBgpOtherFamily,
    kIgp,
    kRouteMap,
    kAccessList,
    kForeign,  // Its lines are skipped.
  };

  Kind kind = Kind::kTop;
  std::string name;            // Of the interface, map or list; else what the summary calls it.
  std::uint32_t sequence = 0;  // Of the route map's clause.
  IgpKind igp = IgpKind::kOspf;
};

/// A command throws it for what would affect routing, and is not simulated.
class UnsupportedLine : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A line on its way through a command. Its words start after the command's keywords.
struct ConfigLine : ConfigWords {
  RouterDraft& router;
  ConfigSection& section;
  ConfigNotes& notes;
  const ConfigPlace& place;
  bool is_no = false;
  std::string_view keywords;  // Of the command, in full.

  /// Drops the rest of a line that has no bearing on IPv4 routes.
  void skip();
  /// Drops the rest of a line, and warns of what is simulated in its place.
  void approximate(std::string_view how);
  /// Reads the name of a list or map that the line refers to.
  std::string reference(PolicyKind kind);
  std::string interface_name();
};

using ConfigAction = std::function<void(ConfigLine&)>;

/// Finds commands by their keywords, which may be shortened.
class ConfigCommands {
 public:
  struct Entry {
    std::string_view keywords;  // Spellings of one command are apart by `|`.
    ConfigAction action;
  };

  struct Found {
    const ConfigAction* action = nullptr;
    std::string_view keywords;
    std::size_t words = 0;
    std::size_t whole_words = 0;
    std::string_view rival;  // Another command that fits as well.

    [[nodiscard]] bool beats(const Found& other) const {
      return std::pair(words, whole_words) > std::pair(other.words, other.whole_words);
    }
    /// Passes the keywords and acts. Throws InputError if they are ambiguous.
    void run(ConfigLine& line) const;
  };

  ConfigCommands(std::initializer_list<Entry> entries);

  [[nodiscard]] Found find(const ConfigWords& words) const;
  /// The end of a message on words that fit no command, or nothing.
  [[nodiscard]] std::string suggestion(const ConfigWords& words) const;

 private:
  struct Spelling {
    std::string_view keywords;
    std::vector<std::string_view> words;
    std::size_t action = 0;
  };

  std::vector<ConfigAction> actions_;
  std::vector<Spelling> spellings_;
};

// Actions that many commands share. To turn off what is not simulated is harmless.
void skip_command(ConfigLine& line);
void unsupported_command(ConfigLine& line);
[[nodiscard]] ConfigAction approximated_command(std::string_view how);
/// Skips the line and those that belong to it.
void skip_section(ConfigLine& line);

[[nodiscard]] const ConfigCommands& global_commands();
[[nodiscard]] const ConfigCommands& list_commands();
[[nodiscard]] const ConfigCommands& interface_commands();
[[nodiscard]] const ConfigCommands& bgp_commands();
[[nodiscard]] const ConfigCommands& igp_commands();
[[nodiscard]] const ConfigCommands& route_map_commands();

// The commands that one table takes from another's file.
void open_bgp_section(ConfigLine& line);
void open_igp_section(ConfigLine& line, IgpKind kind);
void open_interface_section(ConfigLine& line);
void open_route_map_clause(ConfigLine& line);
void read_neighbor_line(ConfigLine& line);
/// An entry under `ip access-list`.
void read_access_list_entry(ConfigLine& line);
/// `redistribute`, into BGP or into the section's IGP.
void read_redistribution(ConfigLine& line);
/// Keepalive and hold time.
[[nodiscard]] std::pair<Time, Time> read_bgp_timers(ConfigLine& line);

}  // namespace fedsim
