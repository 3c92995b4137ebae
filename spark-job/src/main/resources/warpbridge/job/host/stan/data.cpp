// Stan's reader of JSON data. It is slow to compile and the same for every program, so its object file is kept.
#include <boost/lexical_cast.hpp>
#include <memory>
#include <sstream>
#include <stan/io/json/json_data.hpp>

std::unique_ptr<stan::io::var_context> read_data(const char* json) {
  std::istringstream text(*json ? json : "{}");
  return std::make_unique<stan::json::json_data>(text);
}
