#include "coordinator/cli/help/completion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <ostream>
#include <sstream>

namespace fedsim {
namespace {

enum class PathOffer { kNone, kFolders, kFiles };

/// What a shell offers for one word of the command line.
struct ShellOffer {
  std::vector<std::string> words;
  PathOffer paths = PathOffer::kNone;
};

/// In a value's name, such as `T|auto` or `METHOD|FILE`, a part in lower case stands for itself.
ShellOffer offer_for_value(const CommandOption& option) {
  ShellOffer offer{option.choices};
  std::istringstream parts(option.value_name);
  for (std::string part; std::getline(parts, part, '|');) {
    if (part == "FILE" || part == "PATH") {
      offer.paths = PathOffer::kFiles;
    } else if (part == "DIR") {
      offer.paths = PathOffer::kFolders;
    } else if (std::islower(static_cast<unsigned char>(part[0])) != 0) {
      offer.words.push_back(part);
    }
  }
  return offer;
}

PathOffer offer_for_operands(const Command& command) {
  if (command.max_operands == 0) {
    return PathOffer::kNone;
  }
  const auto takes_folder = [](const std::string& usage) { return usage.starts_with("DIR"); };
  return std::ranges::all_of(command.usages, takes_folder) ? PathOffer::kFolders
                                                           : PathOffer::kFiles;
}

/// The argument of `_fedsim_offer` that follows the words: an option of `compopt`.
std::string_view bash_path_option(PathOffer paths) {
  return paths == PathOffer::kNone ? "" : paths == PathOffer::kFolders ? " dirnames" : " default";
}

std::string joined_last_words(std::span<const Command> commands) {
  std::string words;
  for (const Command& command : commands) {
    words += command.last_word() + " ";
  }
  return words;
}

void print_bash_case(const Command& command, std::ostream& out) {
  for (const Command& kind : command.kinds) {
    print_bash_case(kind, out);
  }
  out << fmt::format("    '{} '*)\n      case $before in\n", command.name);
  std::string words = joined_last_words(command.kinds);
  for (const CommandOption& option : command.options()) {
    words += "--" + option.name + " ";
    if (!option.value_name.empty()) {
      const ShellOffer offer = offer_for_value(option);
      out << fmt::format("        --{}) _fedsim_offer \"$word\" '{}'{} ;;\n", option.name,
                         fmt::join(offer.words, " "), bash_path_option(offer.paths));
    }
  }
  if (const PathOffer paths = offer_for_operands(command); paths != PathOffer::kNone) {
    out << fmt::format("        *) _fedsim_offer \"$word\" \"${{word:+{}--help}}\"{} ;;\n", words,
                       bash_path_option(paths));
  } else {
    out << fmt::format("        *) _fedsim_offer \"$word\" '{}--help' ;;\n", words);
  }
  out << "      esac\n      ;;\n";
}

/// For use between single quotes, in a specification of `_arguments` or `_describe`.
std::string escaped_for_zsh(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '\'') {
      escaped += "'\\'";
    } else if (std::string_view("[]:\\$`").find(letter) != std::string_view::npos) {
      escaped += '\\';
    }
    escaped += letter;
  }
  return escaped;
}

std::string zsh_action(const ShellOffer& offer) {
  const std::string words = fmt::format("({})", fmt::join(offer.words, " "));
  const std::string paths = offer.paths == PathOffer::kFolders ? "_files -/" : "_files";
  if (offer.paths == PathOffer::kNone) {
    return offer.words.empty() ? " " : words;
  }
  return offer.words.empty()
             ? paths
             : fmt::format(R"(_alternative "words\:value\:{}" "files\:file\:{}")", words, paths);
}

void print_zsh_arguments(const Command& command, std::ostream& out) {
  out << "  _arguments -S \\\n";
  for (const CommandOption& option : command.options()) {
    const std::string value = option.value_name.empty()
                                  ? ""
                                  : fmt::format(":{}:{}", escaped_for_zsh(option.value_name),
                                                zsh_action(offer_for_value(option)));
    out << fmt::format("    '{}--{}{}[{}]{}' \\\n", option.repeats ? "*" : "", option.name,
                       value.empty() ? "" : "=", escaped_for_zsh(option.help), value);
  }
  const bool repeats = command.max_operands == Command::kAnyNumber;
  for (std::size_t operand = 0; operand < (repeats ? 1 : command.max_operands); ++operand) {
    out << fmt::format("    '{}:path:{}' \\\n", repeats ? "*" : "",
                       zsh_action({.paths = offer_for_operands(command)}));
  }
  out << "    '--help[show the help]'\n";
}

/// Defines `name`, which completes the first word as one of the commands or hands over to that one.
void print_zsh_choice(const std::string& name, std::span<const Command> commands,
                      std::ostream& out) {
  for (const Command& command : commands) {
    const std::string own_name = name + "_" + command.last_word();
    if (command.kinds.empty()) {
      out << own_name << "() {\n";
      print_zsh_arguments(command, out);
      out << "}\n\n";
    } else {
      print_zsh_choice(own_name, command.kinds, out);
    }
  }
  out << name << "() {\n  local -a choices=(\n";
  for (const Command& command : commands) {
    out << fmt::format("    '{}:{}'\n", command.last_word(), escaped_for_zsh(command.summary));
  }
  out << fmt::format(R"(  )
  if ((CURRENT == 2)); then
    _describe command choices
  elif ((${{+functions[{0}_$words[2]]}})); then
    shift words
    ((CURRENT--))
    {0}_$words[1]
  fi
}}

)",
                     name);
}

}  // namespace

void print_bash_completion(std::span<const Command> commands, std::ostream& out) {
  out << R"(# shellcheck shell=bash
# Completion for bash, printed by `fedsim completion bash`.

# Offers those words of $2 that start with $1, or else the paths that the option $3 of compopt does.
_fedsim_offer() {
  mapfile -t COMPREPLY < <(compgen -W "$2" -- "$1")
  [[ -z ${3-} ]] || compopt -o "$3"
}

_fedsim() {
  local IFS=$' \t\n' word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  # bash splits --option=value into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  case "${COMP_WORDS[*]:1:COMP_CWORD-1} " in
)";
  for (const Command& command : commands) {
    print_bash_case(command, out);
  }
  out << fmt::format("    ' ' | 'help ') _fedsim_offer \"$word\" '{}help --help --version' ;;\n",
                     joined_last_words(commands))
      << "  esac\n}\n\ncomplete -F _fedsim fedsim\n";
}

void print_zsh_completion(std::span<const Command> commands, std::ostream& out) {
  out << "#compdef fedsim\n# Completion for zsh, printed by `fedsim completion zsh`.\n\n";
  print_zsh_choice("_fedsim", commands, out);
  out << R"(# This file is either loaded from $fpath for a completion, or sourced.
if [[ $funcstack[1] == _fedsim ]]; then
  _fedsim "$@"
else
  compdef _fedsim fedsim
fi
)";
}

}  // namespace fedsim
