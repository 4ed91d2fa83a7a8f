#include "coordinator/cli/help/man_page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "coordinator/cli/help/help.hpp"

namespace fedsim {
namespace {

/// Keeps dashes and quotes as they must be typed, and a leading dot from starting a request.
std::string as_roff(std::string_view text) {
  std::string roff = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    roff += letter == '-'    ? "\\-"
            : letter == '\'' ? "\\(aq"
            : letter == '"'  ? "\\(dq"
            : letter == '\\' ? "\\e"
                             : std::string(1, letter);
  }
  return roff;
}

class ManPageCommands {
 public:
  explicit ManPageCommands(std::ostream& out) : out_(out) {}

  void print(const Command& command) {
    out_ << fmt::format(".SS \"fedsim {}\"\n", as_roff(command.name));
    for (const std::string& usage : command.usages) {
      out_ << fmt::format("\\fBfedsim {}\\fR {}\n.br\n", as_roff(command.name), as_roff(usage));
    }
    out_ << ".PP\n" << as_roff(command.summary + ". " + command.description) << '\n';
    for (const OptionGroup& group : command.groups) {
      print_group(group, command);
    }
    out_ << ".PP\nExamples:\n.RS\n.EX\n";
    for (const std::string& example : command.examples) {
      out_ << as_roff(example) << '\n';
    }
    out_ << ".EE\n.RE\n";
    for (const Command& kind : command.kinds) {
      print(kind);
    }
  }

 private:
  using PrintedGroup = std::pair<OptionGroup, std::string>;  // With its first command's name.

  void print_group(const OptionGroup& group, const Command& command) {
    out_ << fmt::format(".PP\n\\fI{}\\fR", as_roff(group.title));
    if (const auto first = std::ranges::find(printed_, group, &PrintedGroup::first);
        first != printed_.end()) {
      out_ << fmt::format(": as for \\fB{}\\fR.\n", as_roff(first->second));
      return;
    }
    printed_.emplace_back(group, command.name);
    out_ << '\n';
    for (const CommandOption& option : group.options) {
      out_ << fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", as_roff("--" + option.name),
                          as_roff(option.value_name), as_roff(option.help));
    }
  }

  std::ostream& out_;
  std::vector<PrintedGroup> printed_;
};

}  // namespace

void print_man_page(std::span<const Command> commands, std::ostream& out) {
  out << R"(.TH FEDSIM 1 "" "fedsim )" FEDSIM_VERSION R"(" "User Commands"
.nr HY 0
.nh
.ad l
.SH NAME
fedsim \- packet-level network simulator for networks too large for one process
.SH SYNOPSIS
\fBfedsim\fR \fICOMMAND\fR [options]
.br
\fBfedsim\fR [\fICOMMAND\fR] \fB\-\-help\fR
.br
\fBfedsim \-\-version\fR
.SH DESCRIPTION
)" << as_roff(kProgramSummary)
      << '\n';
  for (const Command& command : commands) {
    out << fmt::format(".TP 12\n.B {}\n{}\n", as_roff(command.name), as_roff(command.summary));
  }
  out << ".SH COMMANDS\n";
  ManPageCommands sections(out);
  for (const Command& command : commands) {
    sections.print(command);
  }
  out << ".SH EXIT STATUS\n"
      << as_roff(kExitStatusSummary) << R"(
Data goes to standard output; progress, warnings and errors go to standard error.
.SH FILES
Under the prefix of the installation, such as \fI/usr\fR:
.TP
.I share/doc/fedsim/README.md
The start of the manual, with a tutorial and the formats of scenarios and results.
.TP
.I share/fedsim/examples/
Commented scenarios.
.TP
.I share/fedsim/scenario.schema.json
The JSON Schema of scenarios, for editors.
.SH SEE ALSO
.BR ssh (1),
.BR srun (1)
)";
}

}  // namespace fedsim
