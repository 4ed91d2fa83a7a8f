#pragma once

namespace fedsim {

/// The files under page/ as one HTML document, which page.cmake makes at build time.
struct PageTemplate {
  const char* before_data;
  const char* after_data;
};

extern const PageTemplate kPageTemplate;

}  // namespace fedsim
