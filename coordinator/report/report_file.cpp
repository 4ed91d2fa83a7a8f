#include "coordinator/report/report_file.hpp"

#include <algorithm>
#include <fstream>
#include <map>

#include "common/errors/interrupt.hpp"
#include "coordinator/report/page_template.hpp"
#include "coordinator/store/stored_json.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kReportPageMark = R"(<meta name="generator" content="fedsim report">)";

bool holds_report_page(const std::filesystem::path& file) {
  if (!is_regular_file(symlink_status(file))) {
    return false;
  }
  std::string head(512, '\0');
  std::ifstream(file).read(head.data(), std::ssize(head));
  return head.find(kReportPageMark) != std::string::npos;
}

/// Without a `<`, no text can end the script element that holds the data.
void write_page_data(const Json& report, std::ostream& out) {
  for (const char byte : report.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    if (byte == '<') {
      out << "\\u003c";
    } else {
      out << byte;
    }
  }
}

/// New versions of the JSON files that list the folder's contents and lack the report, by path.
std::map<std::filesystem::path, PendingFile> indexes_with_report(
    const std::filesystem::path& folder) {
  std::map<std::filesystem::path, PendingFile> indexes;
  for (auto holder = folder; holder.has_relative_path(); holder = holder.parent_path()) {
    const std::string name = (folder / kReportFileName).lexically_relative(holder);
    const std::string subfolder = name.substr(0, name.size() - kReportFileName.size());
    const auto lies_in_subfolder = [&](const Json& file) {
      return file.is_string() && file.get<std::string>().starts_with(subfolder);
    };
    for (const std::string_view index_name : kReportableIndexes) {
      std::optional<Json> listing = read_result_json(holder / index_name);
      if (!listing) {
        continue;
      }
      Json& files = listing->at("files");
      if (std::any_of(files.begin(), files.end(), lies_in_subfolder) &&
          std::find(files.begin(), files.end(), name) == files.end()) {
        files.push_back(name);
        std::ostream& out = indexes.try_emplace(holder / index_name, holder).first->second.stream();
        write_json(*listing, out);
        out.flush();
      }
    }
  }
  return indexes;
}

}  // namespace

ReportFile::ReportFile(const std::filesystem::path& folder) : path_(folder / kReportFileName) {
  try {
    if (exists(symlink_status(path_)) && !holds_report_page(path_)) {
      throw InputError(path_, 0, "not overwritten, since fedsim did not write it");
    }
    page_.emplace(folder);
  } catch (const std::system_error& error) {
    throw InputError(path_, 0, "cannot be written: " + error.code().message());
  }
}

void ReportFile::publish(const Json& report) {
  std::ostream& out = page_->stream();
  out << kPageTemplate.before_data;
  write_page_data(report, out);
  out << kPageTemplate.after_data << std::flush;
  auto indexes = indexes_with_report(canonical(path_.parent_path()));

  const InterruptScope interrupt_scope;
  // The lists come first: a listed file may be absent, but an unlisted one guards the folder.
  for (auto& [path, file] : indexes) {
    file.save_over(path);
  }
  page_->save_over(path_);
}

}  // namespace fedsim
